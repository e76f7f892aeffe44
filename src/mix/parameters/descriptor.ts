import type { Quantity } from '../scales/quantity.ts'
import { degrees } from './units.ts'

interface Common {
  readonly label: string
  /** It is saved in the mix's values, and undone. */
  readonly stored: boolean
  readonly automatable: boolean
  /** A scene stores and recalls it. */
  readonly inScenes: boolean
  /** Computed from stored parameters. A write to it sets the same owner's parameter named by `from`. */
  readonly derived?: { readonly from: string }
  /** It is not saved, and lasts only while the mixer is open. */
  readonly transient?: true
  /** The transport holds it, and not the store. */
  readonly transport?: true
  /** Writing true fires an action, and the value then returns to false. */
  readonly trigger?: true
  /** Switching it on makes sound while the transport is stopped, so it starts the engine. */
  readonly startsEngine?: true
  /** It says where a signal goes, so a change to it may rewire its strip. */
  readonly routing?: true
}

export interface NumberDescriptor extends Common {
  readonly type: 'number'
  readonly default: number
  readonly quantity: Quantity
  /** How far automation may move before the engine computes exact gains again. In between, it interpolates. */
  readonly interpolationStep: number
  /** An angle, which wraps at ±180° instead of being clamped. */
  readonly wraps?: true
  /** It is controlled by a fader, so lanes and scene fades use the fader's scale instead of its own wider range. */
  readonly behindFader?: true
}

export interface SwitchDescriptor extends Common {
  readonly type: 'switch'
  readonly default: boolean
  /** In a scene's fade it switches on at the end, and not at the start, so that the fade can be heard. */
  readonly onAfterFade?: true
}

export interface ChoiceDescriptor extends Common {
  readonly type: 'choice'
  readonly default: string
  readonly options: readonly string[]
  /** In a mix, every other owner of this kind is an option too, as `bus/ID` or `ch/ID`. */
  readonly others?: 'bus' | 'ch'
}

export type Descriptor = NumberDescriptor | SwitchDescriptor | ChoiceDescriptor

const MIX_SETTING = { stored: true, automatable: true, inScenes: true } as const
const NOT_STORED = { stored: false, automatable: false, inScenes: false } as const

/** The first option is the default. */
export function choice(label: string, options: readonly string[]): ChoiceDescriptor {
  return { ...MIX_SETTING, automatable: false, type: 'choice', label, default: options[0]!, options }
}

export function angle(label: string): NumberDescriptor {
  return { ...number(label, degrees(-180, 180), 0.5), wraps: true }
}

export function number(label: string, quantity: Quantity, interpolationStep: number): NumberDescriptor {
  return { ...MIX_SETTING, type: 'number', label, default: quantity.resetValue, quantity, interpolationStep }
}

export function gain(label: string, quantity: Quantity): NumberDescriptor {
  return number(label, quantity, 0.05)
}

export function toggle(label: string): SwitchDescriptor {
  return { ...MIX_SETTING, type: 'switch', label, default: false }
}

export function withFlags<T extends Descriptor>(descriptor: T, flags: Partial<T>): T {
  return { ...descriptor, ...flags }
}

/** Saved with the mix, but neither automatable nor stored in scenes. */
export function storedOnly<T extends Descriptor>(descriptor: T): T {
  return { ...descriptor, automatable: false, inScenes: false }
}

export function derived<T extends Descriptor>(descriptor: T, from: string): T {
  return { ...descriptor, ...NOT_STORED, derived: { from } }
}

export function transient<T extends Descriptor>(descriptor: T): T {
  return { ...descriptor, ...NOT_STORED, transient: true }
}

export function ofTransport<T extends Descriptor>(descriptor: T): T {
  return { ...descriptor, ...NOT_STORED, transport: true }
}

export function trigger(label: string): SwitchDescriptor {
  return { ...transient(toggle(label)), trigger: true }
}
