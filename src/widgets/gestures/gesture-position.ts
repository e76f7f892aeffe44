import type { Quantity } from '../../mix/scales/quantity.ts'
import { clamp, snapTo } from '../../mix/scales/scale.ts'

/** Past an end, a hand runs on (so a cap stays under the pointer), stops, or comes round. */
export type EndBehaviour = 'overrun' | 'stop' | 'wrap'

export const FINE_RATIO = 0.1
/** A detent holds this share of the travel on each side, and has caught up with the hand by its reach. */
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
 * Where a gesture has got to along a travel. It keeps its own place, so an owner that snaps, clamps or
 * lags cannot make it stick or drift, and coming back to the start gives the very value it started from.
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

  /** Moves by a share of the travel, lingering on the detent, and returns the value there. */
  slide(fraction: number): number {
    this.#rawPosition += fraction
    if (this.#ends !== 'overrun') this.#rawPosition = this.#within(this.#rawPosition)
    return this.#value()
  }

  /** Moves by exactly this share, with no detent and no overrun, and returns the value there. */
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
