import { MAX_SECONDS } from './limits.ts'
import { OFF_DB } from './scales/decibels.ts'
import { decibels, faderLevel, panPosition, parseNumber, type Quantity } from './scales/quantity.ts'
import { linearScale } from './scales/scale.ts'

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
}

export interface SwitchDescriptor extends Common {
  readonly type: 'switch'
  readonly default: boolean
}

export type Descriptor = NumberDescriptor | SwitchDescriptor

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
const seconds: Quantity = {
  scale: linearScale(0, MAX_SECONDS),
  resetValue: 0,
  format: (value) => `${value.toFixed(3)} s`,
  parse: (text) => parseNumber(text, 's'),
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
  },
  gang: {
    offset: gain('Offset', wideGain),
    level,
    mute: toggle('Mute'),
    solo: toggle('Solo'),
  },
  master: {
    gain: gain('Level', faderLevel),
  },
  transport: {
    playing: toggle('Play'),
    position: number('Position', seconds, 0),
    loop: toggle('Loop'),
  },
} as const satisfies Record<string, Record<string, Descriptor>>

export type OwnerKind = keyof typeof PARAMETERS

export function descriptorsOf(kind: OwnerKind): Readonly<Record<string, Descriptor>> {
  return PARAMETERS[kind]
}
