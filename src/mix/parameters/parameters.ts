import { MAX_SECONDS } from '../limits.ts'
import { OFF_DB } from '../scales/decibels.ts'
import { decibels, faderLevel, panPosition, type Quantity } from '../scales/quantity.ts'
import { linearScale, powerScale } from '../scales/scale.ts'
import { LAYOUT_NAMES } from '../spatial/layouts.ts'
import {
  angle,
  choice,
  type Descriptor,
  derived,
  gain,
  number,
  ofTransport,
  storedOnly,
  toggle,
  transient,
  trigger,
  withFlags,
} from './descriptor.ts'
import { EFFECTS, PROCESSING } from './processing-parameters.ts'
import { degrees, hertz, measured } from './units.ts'

export const OUTPUTS: readonly string[] = ['master', 'lfe', 'lfe2']
const MONITOR_MODES = ['speakers', 'downmix', 'binaural'] as const
export const GENERATOR_SIGNALS = ['sine', 'pink', 'walk'] as const

export type MonitorMode = (typeof MONITOR_MODES)[number]

const wideGain = decibels(linearScale(OFF_DB, 48))
const level = gain('Level', faderLevel)
const mute = withFlags(toggle('Mute'), { onAfterFade: true })
const send: Quantity = { ...faderLevel, resetValue: OFF_DB }
const output = withFlags(choice('Output', OUTPUTS), { others: 'bus', routing: true })
const distance: Quantity = {
  ...measured(linearScale(0, 4), 1, 2),
  detent: 1,
  steps: { small: 0.01, normal: 0.05, large: 0.25 },
}

/** Every parameter, by the kind of thing that owns it. A default never changes: files leave defaults out. */
export const PARAMETERS = {
  ch: {
    ...PROCESSING,
    gain: withFlags(gain('Gain', wideGain), { behindFader: true }),
    level: derived(level, 'gain'),
    pan: number('Pan', panPosition, 0.25),
    mute,
    solo: toggle('Solo'),
    output,
    arm: transient(toggle('Arm')),
    monitor: withFlags(transient(toggle('Monitor')), { startsEngine: true }),
    spatial: toggle('Spatial'),
    azimuth: angle('Azimuth'),
    elevation: number('Elevation', degrees(-90, 90), 0.5),
    distance: number('Distance', distance, 0.005),
    width: number('Width', degrees(0, 180, 60), 1),
    lfe: gain('LFE send', send),
    'mdp/angle': angle('Track angle'),
    'mdp/slide': number('Slide', measured(linearScale(0, 100), 50, 0), 100),
  },
  bus: {
    ...PROCESSING,
    ...EFFECTS,
    gain: level,
    level: derived(level, 'gain'),
    pan: number('Pan', panPosition, 0.25),
    mute,
    solo: toggle('Solo'),
    output,
  },
  gang: {
    offset: withFlags(gain('Offset', wideGain), { behindFader: true }),
    level: derived(level, 'offset'),
    mute,
    solo: toggle('Solo'),
  },
  knob: {
    value: storedOnly(number('Value', measured(linearScale(0, 1), 0.5, 2), 0)),
  },
  scene: {
    recall: trigger('Recall'),
    fade: storedOnly(number('Fade time', measured(powerScale(0, 60, 0.4), 0, 1, ' s'), 0)),
  },
  pad: {
    hit: withFlags(trigger('Hit'), { startsEngine: true }),
    stop: trigger('Stop'),
    gain: storedOnly(gain('Gain', faderLevel)),
  },
  master: {
    gain: level,
    layout: storedOnly(choice('Layout', LAYOUT_NAMES)),
    'limiter/on': toggle('Limiter'),
    'limiter/ceiling': gain('Ceiling', measured(linearScale(-24, 0), -1, 1, ' dBTP')),
  },
  monitor: {
    mode: storedOnly(choice('Monitor', MONITOR_MODES)),
    dim: withFlags(toggle('Dim'), { inScenes: false }),
  },
  input: {
    offset: storedOnly(number('Offset', measured(linearScale(-500, 500), 0, 1, ' ms'), 0)),
  },
  generator: {
    on: withFlags(transient(toggle('On')), { startsEngine: true }),
    signal: transient(choice('Signal', GENERATOR_SIGNALS)),
    level: transient(gain('Level', measured(linearScale(-60, 0), -18, 1, ' dBFS'))),
    freq: transient(number('Frequency', hertz(20, 20000, 1000), 0)),
    everywhere: transient(toggle('All speakers')),
  },
  automation: {
    mode: transient(choice('Mode', ['read', 'touch', 'latch'])),
  },
  transport: {
    playing: ofTransport(toggle('Play')),
    position: ofTransport(number('Position', measured(linearScale(0, MAX_SECONDS), 0, 3, ' s'), 0)),
    loop: ofTransport(toggle('Loop')),
    recording: transient(toggle('Record')),
  },
} as const satisfies Record<string, Record<string, Descriptor>>

/** Each channel and bus has these for each other bus, under `send/BUS/`. */
export const SEND = {
  gain: withFlags(gain('Send', send), { routing: true }),
  pan: number('Send pan', panPosition, 0.25),
  pre: toggle('Send before the fader'),
} as const

export type OwnerKind = keyof typeof PARAMETERS

export function descriptorsOf(kind: OwnerKind): Readonly<Record<string, Descriptor>> {
  return PARAMETERS[kind]
}
