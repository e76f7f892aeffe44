import { LAYOUT_NAMES } from './layouts.ts'
import { MAX_SECONDS } from './limits.ts'
import { OFF_DB } from './scales/decibels.ts'
import { decibels, faderLevel, panPosition, type Quantity } from './scales/quantity.ts'
import { linearScale } from './scales/scale.ts'
import { degrees, measured } from './units.ts'

interface Common {
  readonly label: string
  /** Computed from other parameters, so never stored or automated. */
  readonly derived?: true
}

export interface NumberDescriptor extends Common {
  readonly type: 'number'
  readonly default: number
  readonly quantity: Quantity
  /** How far automation may move before the engine works out exact gains again; it interpolates between. */
  readonly glideStep: number
  /** An angle, which goes round instead of stopping at ±180°. */
  readonly wraps?: true
}

export interface SwitchDescriptor extends Common {
  readonly type: 'switch'
  readonly default: boolean
}

export interface ChoiceDescriptor extends Common {
  readonly type: 'choice'
  readonly default: string
  readonly options: readonly string[]
}

export type Descriptor = NumberDescriptor | SwitchDescriptor | ChoiceDescriptor

export const OUTPUTS: readonly string[] = ['master', 'lfe', 'lfe2']
export const MONITOR_MODES = ['speakers', 'downmix', 'binaural'] as const

export type MonitorMode = (typeof MONITOR_MODES)[number]

/** The first option is the default. */
function choice(label: string, options: readonly string[]): ChoiceDescriptor {
  return { type: 'choice', label, default: options[0]!, options }
}

function angle(label: string): NumberDescriptor {
  return { ...number(label, degrees(-180, 180), 0.5), wraps: true }
}

function number(label: string, quantity: Quantity, glideStep: number): NumberDescriptor {
  return { type: 'number', label, default: quantity.resetValue, quantity, glideStep }
}

function gain(label: string, quantity: Quantity): NumberDescriptor {
  return number(label, quantity, 0.05)
}

function toggle(label: string): SwitchDescriptor {
  return { type: 'switch', label, default: false }
}

const wideGain = decibels(linearScale(OFF_DB, 48))
const level: NumberDescriptor = { ...gain('Level', faderLevel), derived: true }
const send: Quantity = { ...faderLevel, resetValue: OFF_DB }
const distance: Quantity = {
  ...measured(linearScale(0, 4), 1, 2),
  detent: 1,
  steps: { small: 0.01, normal: 0.05, large: 0.25 },
}

/** Every parameter, by the kind of thing that owns it. A default never changes: files leave defaults out. */
export const PARAMETERS = {
  ch: {
    trim: gain('Trim', decibels(linearScale(-24, 24))),
    invert: toggle('Invert polarity'),
    gain: gain('Gain', wideGain),
    level,
    pan: number('Pan', panPosition, 0.25),
    mute: toggle('Mute'),
    solo: toggle('Solo'),
    output: choice('Output', OUTPUTS),
    spatial: toggle('Spatial'),
    azimuth: angle('Azimuth'),
    elevation: number('Elevation', degrees(-90, 90), 0.5),
    distance: number('Distance', distance, 0.005),
    width: number('Width', degrees(0, 180, 60), 1),
    lfe: gain('LFE send', send),
    'mdp/angle': angle('Track angle'),
    'mdp/slide': number('Slide', measured(linearScale(0, 100), 50, 0), 100),
  },
  gang: {
    offset: gain('Offset', wideGain),
    level,
    mute: toggle('Mute'),
    solo: toggle('Solo'),
  },
  knob: {
    value: number('Value', measured(linearScale(0, 1), 0.5, 2), 0),
  },
  master: {
    gain: gain('Level', faderLevel),
    layout: choice('Layout', LAYOUT_NAMES),
  },
  monitor: {
    mode: choice('Monitor', MONITOR_MODES),
    dim: toggle('Dim'),
  },
  transport: {
    playing: toggle('Play'),
    position: number('Position', measured(linearScale(0, MAX_SECONDS), 0, 3, ' s'), 0),
    loop: toggle('Loop'),
  },
} as const satisfies Record<string, Record<string, Descriptor>>

export type OwnerKind = keyof typeof PARAMETERS

export function descriptorsOf(kind: OwnerKind): Readonly<Record<string, Descriptor>> {
  return PARAMETERS[kind]
}
