import type { Quantity } from '../scales/quantity.ts'
import { degrees } from './units.ts'

interface Common {
  readonly label: string
  /** Computed from other parameters, so never stored or automated. */
  readonly derived?: true
  /** Neither saved nor undone. */
  readonly transient?: true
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
  /** Writing true makes something happen, and it is false again at once. */
  readonly trigger?: true
}

export interface ChoiceDescriptor extends Common {
  readonly type: 'choice'
  readonly default: string
  readonly options: readonly string[]
  /** In a mix, every other owner of this kind is an option too, as `bus/ID` or `ch/ID`. */
  readonly others?: 'bus' | 'ch'
}

export type Descriptor = NumberDescriptor | SwitchDescriptor | ChoiceDescriptor

/** The first option is the default. */
export function choice(label: string, options: readonly string[]): ChoiceDescriptor {
  return { type: 'choice', label, default: options[0]!, options }
}

export function angle(label: string): NumberDescriptor {
  return { ...number(label, degrees(-180, 180), 0.5), wraps: true }
}

export function number(label: string, quantity: Quantity, glideStep: number): NumberDescriptor {
  return { type: 'number', label, default: quantity.resetValue, quantity, glideStep }
}

export function gain(label: string, quantity: Quantity): NumberDescriptor {
  return number(label, quantity, 0.05)
}

export function toggle(label: string): SwitchDescriptor {
  return { type: 'switch', label, default: false }
}

export function transient<T extends Descriptor>(descriptor: T): T {
  return { ...descriptor, transient: true }
}

export function trigger(label: string): SwitchDescriptor {
  return { ...toggle(label), transient: true, trigger: true }
}
