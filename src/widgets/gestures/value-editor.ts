import type { Quantity } from '../../mix/scales/quantity.ts'
import { snapTo } from '../../mix/scales/scale.ts'
import { type EndBehaviour, FINE_RATIO, GesturePosition } from './gesture-position.ts'
import type { Press, WheelInput } from './gestures.ts'
import type { GrabTracker } from './grab-tracker.ts'
import { valueAfterKey } from './keys.ts'
import { WHEEL_IDLE_MS } from './wheel.ts'

export interface Binding {
  /** The value's name for assistive technology. */
  label: string
  quantity: Quantity
  value: number
  /** Requests a new value. The control keeps showing `value`, so its parent may clamp or refuse the change. */
  onChange(value: number): void
}

export interface UnsnappedPosition {
  readonly position: number
  /** Called with undefined when the value was set directly instead of dragged. */
  remember(position: number | undefined): void
}

export interface EditOptions {
  readonly ends: EndBehaviour
  /** The fraction of the travel that one notch of the wheel covers. */
  readonly wheelFraction: number
  /** Lets a control rest between the steps of its scale. */
  readonly unsnapped?: UnsnappedPosition
}

export const FADER_OPTIONS: EditOptions = { ends: 'overrun', wheelFraction: 0.02 }
export const KNOB_OPTIONS: EditOptions = { ends: 'stop', wheelFraction: 0.05 }

export interface Slide {
  /** Moves by a fraction of the travel. */
  move(fraction: number, fine?: boolean): void
  end(): void
}

/**
 * Edits one value by drag, wheel, keys or reset, each inside an `onGrab`/`onRelease` pair. It is stateless, so it can
 * be created on every render.
 */
export class ValueEditor {
  /** Distinguishes this value from the control's others. */
  readonly id: string
  readonly #grabTracker: GrabTracker
  readonly #binding: () => Binding
  readonly #options: EditOptions

  constructor(id: string, grabTracker: GrabTracker, binding: () => Binding, options: EditOptions) {
    this.id = id
    this.#grabTracker = grabTracker
    this.#binding = binding
    this.#options = options
  }

  get binding(): Binding {
    return this.#binding()
  }

  /** Starts a drag. `onGrab` is called on the first move, so a drag that never moves has no effect. */
  slide(): Slide {
    let release: (() => void) | undefined
    let gesture: GesturePosition | undefined
    let requested: number | undefined
    return {
      move: (fraction, fine) => {
        if (fraction === 0) return
        release ??= this.#grabTracker.grab()
        gesture ??= this.#startGesture()
        requested ??= this.binding.value
        const value = fine ? gesture.nudge(fraction * FINE_RATIO) : gesture.slide(fraction)
        this.#options.unsnapped?.remember(gesture.position)
        if (value !== requested) this.binding.onChange(value)
        requested = value
      },
      end: () => release?.(),
    }
  }

  /** Ignores Ctrl-wheel, which is also a trackpad's pinch, so that it zooms the page. */
  wheel({ notches, fine, ctrl }: WheelInput): boolean {
    if (ctrl) return false
    const gesture = this.#grabTracker.burst(`wheel ${this.id}`, () => this.#startGesture(), WHEEL_IDLE_MS)
    const fraction = Math.max(
      this.#options.wheelFraction * (fine ? FINE_RATIO : 1),
      this.#stepFraction(Math.sign(notches)),
    )
    this.#requestValue(gesture.nudge(notches * fraction), gesture.position)
    return true
  }

  /** Returns whether the key was handled. */
  keyDown(event: KeyboardEvent): boolean {
    const { quantity, value } = this.binding
    const next = valueAfterKey(event, quantity, value, this.#options.ends === 'wrap')
    if (next === undefined) return false
    this.#grabTracker.burst('keys', () => undefined)
    this.#requestValue(next)
    return true
  }

  keyUp(): void {
    this.#grabTracker.endBurst('keys')
  }

  set(value: number): void {
    const release = this.#grabTracker.grab()
    try {
      this.#requestValue(snapTo(this.binding.quantity.scale, value))
    } finally {
      release()
    }
  }

  reset(): void {
    this.set(this.binding.quantity.resetValue)
  }

  #startGesture(): GesturePosition {
    return new GesturePosition(
      this.binding.quantity,
      this.binding.value,
      this.#options.ends,
      this.#options.unsnapped?.position,
    )
  }

  /** The distance to the next step of a stepped scale, so that every notch of the wheel changes the value. */
  #stepFraction(direction: number): number {
    const { quantity, value } = this.binding
    const { discrete, toPosition } = quantity.scale
    return discrete ? Math.abs(toPosition(discrete.next(value, direction)) - toPosition(value)) : 0
  }

  #requestValue(value: number, position?: number): void {
    this.#options.unsnapped?.remember(position)
    if (value !== this.binding.value) this.binding.onChange(value)
  }
}

export function isResetPress(press: Press): boolean {
  return press.button === 'middle' || (press.button === 'left' && press.ctrl)
}
