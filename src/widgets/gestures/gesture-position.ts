import type { Quantity } from '../../mix/scales/quantity.ts'
import { clamp, snapTo } from '../../mix/scales/scale.ts'

/**
 * What a gesture does past the end of the travel: keeps counting (so that a cap stays under the pointer), stops, or
 * wraps round.
 */
export type EndBehaviour = 'overrun' | 'stop' | 'wrap'

export const FINE_RATIO = 0.1
/**
 * The value sticks to a detent within this fraction of the travel on each side, and catches up with the pointer by
 * `DETENT_RANGE`.
 */
const DETENT_DEAD_ZONE = 0.01
const DETENT_RANGE = 0.03
const DETENT_SLOPE = DETENT_RANGE / (DETENT_RANGE - DETENT_DEAD_ZONE)
const POSITION_EPSILON = 1e-9

function applyDetent(offset: number): number {
  const size = Math.abs(offset)
  return size >= DETENT_RANGE
    ? offset
    : Math.sign(offset) * Math.max(0, size - DETENT_DEAD_ZONE) * DETENT_SLOPE
}

function invertDetent(offset: number): number {
  const size = Math.abs(offset)
  return size >= DETENT_RANGE ? offset : Math.sign(offset) * (DETENT_DEAD_ZONE + size / DETENT_SLOPE)
}

export function wrapPosition(position: number): number {
  return position - Math.floor(position)
}

/**
 * Tracks one gesture's position along a control's travel, 0..1. It is independent of the control's value, so a parent
 * that snaps, clamps or lags cannot make it stick or drift, and returning to the start gives exactly the starting
 * value.
 */
export class GesturePosition {
  readonly #quantity: Quantity
  readonly #ends: EndBehaviour
  readonly #startValue: number
  readonly #detent: number | undefined
  #rawPosition: number

  constructor(
    quantity: Quantity,
    value: number,
    ends: EndBehaviour,
    from = quantity.scale.toPosition(value),
  ) {
    const { scale, detent } = quantity
    const position = detent === undefined ? 0 : scale.toPosition(detent)
    this.#quantity = quantity
    this.#ends = ends
    this.#startValue = value
    this.#detent = position > DETENT_RANGE && position < 1 - DETENT_RANGE ? position : undefined
    this.#rawPosition = this.#aboutDetent(from, invertDetent)
  }

  /** Moves by a fraction of the travel, sticking briefly at the detent, and returns the new value. */
  slide(fraction: number): number {
    this.#rawPosition += fraction
    if (this.#ends !== 'overrun') this.#rawPosition = this.#within(this.#rawPosition)
    return this.#value()
  }

  /** Moves by exactly this fraction, with no detent and no overrun, and returns the new value. */
  nudge(fraction: number): number {
    this.#rawPosition = this.#aboutDetent(this.#within(this.position + fraction), invertDetent)
    return this.#value()
  }

  #within(position: number): number {
    return this.#ends === 'wrap' ? wrapPosition(position) : clamp(position, 0, 1)
  }

  #aboutDetent(position: number, bend: (offset: number) => number): number {
    return this.#detent === undefined ? position : this.#detent + bend(position - this.#detent)
  }

  get position(): number {
    return clamp(this.#aboutDetent(this.#rawPosition, applyDetent), 0, 1)
  }

  #value(): number {
    const { scale, detent } = this.#quantity
    const position = this.position
    const exactValue = [scale.min, this.#startValue, detent].find(
      (value) => value !== undefined && Math.abs(scale.toPosition(value) - position) < POSITION_EPSILON,
    )
    return snapTo(scale, exactValue ?? scale.fromPosition(position))
  }
}
