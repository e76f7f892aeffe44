import type { Quantity } from '../../mix/scales/quantity.ts'
import { snapTo } from '../../mix/scales/scale.ts'
import type { Press, WheelTurn } from './gestures.ts'
import type { Grip } from './grip.ts'
import { type Ends, FINE, Hand } from './hand.ts'
import { valueAfterKey } from './keys.ts'
import { WHEEL_IDLE_MS } from './wheel.ts'

export interface Binding {
  /** The value's name for assistive technology. */
  label: string
  quantity: Quantity
  value: number
  /** Asks for a value. The control goes on showing `value`, so its owner may clamp or refuse. */
  onChange(value: number): void
}

export interface Rest {
  readonly position: number
  /** Undefined when the value was set outright. */
  keep(position: number | undefined): void
}

export interface Feel {
  readonly ends: Ends
  /** The share of the travel that one notch of the wheel covers. */
  readonly wheelShare: number
  /** Lets a control rest between the steps of its scale. */
  readonly rest?: Rest
}

export const FADER_FEEL: Feel = { ends: 'overrun', wheelShare: 0.02 }
export const KNOB_FEEL: Feel = { ends: 'stop', wheelShare: 0.05 }

export interface Slide {
  /** By a share of the travel. */
  move(share: number, fine?: boolean): void
  end(): void
}

/** Every way to change one value, each bracketed by the control's grip. It has no state, so make one at will. */
export class ValueEditor {
  /** Tells this value from the control's others. */
  readonly id: string
  readonly #grip: Grip
  readonly #binding: () => Binding
  readonly #feel: Feel

  constructor(id: string, grip: Grip, binding: () => Binding, feel: Feel) {
    this.id = id
    this.#grip = grip
    this.#binding = binding
    this.#feel = feel
  }

  get binding(): Binding {
    return this.#binding()
  }

  /** Grabs on the first move, so a slide that never moves leaves no trace. */
  slide(): Slide {
    let release: (() => void) | undefined
    let hand: Hand | undefined
    let asked: number | undefined
    return {
      move: (share, fine) => {
        if (share === 0) return
        release ??= this.#grip.hold()
        hand ??= this.#hand()
        asked ??= this.binding.value
        const value = fine ? hand.nudge(share * FINE) : hand.slide(share)
        this.#feel.rest?.keep(hand.position)
        if (value !== asked) this.binding.onChange(value)
        asked = value
      },
      end: () => release?.(),
    }
  }

  /** Leaves Ctrl-wheel, which is also a trackpad's pinch, to zoom the page. */
  wheel({ notches, fine, ctrl }: WheelTurn): boolean {
    if (ctrl) return false
    const hand = this.#grip.burst(`wheel ${this.id}`, () => this.#hand(), WHEEL_IDLE_MS)
    const share = Math.max(this.#feel.wheelShare * (fine ? FINE : 1), this.#stepShare(Math.sign(notches)))
    this.#ask(hand.nudge(notches * share), hand.position)
    return true
  }

  /** Returns whether the key was a slider's. */
  keyDown(event: KeyboardEvent): boolean {
    const { quantity, value } = this.binding
    const next = valueAfterKey(event, quantity, value, this.#feel.ends === 'wrap')
    if (next === undefined) return false
    this.#grip.burst('keys', () => undefined)
    this.#ask(next)
    return true
  }

  keyUp(): void {
    this.#grip.endBurst('keys')
  }

  set(value: number): void {
    const release = this.#grip.hold()
    try {
      this.#ask(snapTo(this.binding.quantity.scale, value))
    } finally {
      release()
    }
  }

  reset(): void {
    this.set(this.binding.quantity.resetValue)
  }

  #hand(): Hand {
    return new Hand(this.binding.quantity, this.binding.value, this.#feel.ends, this.#feel.rest?.position)
  }

  /** How far the next step of a stepped scale is, so that no notch of the wheel goes by without effect. */
  #stepShare(direction: number): number {
    const { quantity, value } = this.binding
    const { discrete, toPosition } = quantity.scale
    return discrete ? Math.abs(toPosition(discrete.next(value, direction)) - toPosition(value)) : 0
  }

  #ask(value: number, position?: number): void {
    this.#feel.rest?.keep(position)
    if (value !== this.binding.value) this.binding.onChange(value)
  }
}

export function asksForReset(press: Press): boolean {
  return press.button === 'middle' || (press.button === 'left' && press.ctrl)
}
