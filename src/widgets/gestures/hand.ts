import type { Quantity } from '../../mix/scales/quantity.ts'
import { clamp, snapTo } from '../../mix/scales/scale.ts'

/** Past an end, a hand runs on (so a cap stays under the pointer), stops, or comes round. */
export type Ends = 'overrun' | 'stop' | 'wrap'

export const FINE = 0.1
/** A detent holds this share of the travel on each side, and has caught up with the hand by its reach. */
const DETENT_HOLD = 0.01
const DETENT_REACH = 0.03
const DETENT_SLOPE = DETENT_REACH / (DETENT_REACH - DETENT_HOLD)
const SAME_PLACE = 1e-9

function throughDetent(offset: number): number {
  const size = Math.abs(offset)
  return size >= DETENT_REACH ? offset : Math.sign(offset) * Math.max(0, size - DETENT_HOLD) * DETENT_SLOPE
}

function backThroughDetent(offset: number): number {
  const size = Math.abs(offset)
  return size >= DETENT_REACH ? offset : Math.sign(offset) * (DETENT_HOLD + size / DETENT_SLOPE)
}

export function wrapPosition(position: number): number {
  return position - Math.floor(position)
}

/**
 * Where a gesture has got to along a travel. It keeps its own place, so an owner that snaps, clamps or
 * lags cannot make it stick or drift, and coming back to the start gives the very value it started from.
 */
export class Hand {
  readonly #quantity: Quantity
  readonly #ends: Ends
  readonly #startValue: number
  readonly #detent: number | undefined
  #place: number

  constructor(quantity: Quantity, value: number, ends: Ends, from = quantity.scale.toPosition(value)) {
    const { scale, detent } = quantity
    const position = detent === undefined ? 0 : scale.toPosition(detent)
    this.#quantity = quantity
    this.#ends = ends
    this.#startValue = value
    this.#detent = position > DETENT_REACH && position < 1 - DETENT_REACH ? position : undefined
    this.#place = this.#aboutDetent(from, backThroughDetent)
  }

  /** Moves by a share of the travel, lingering on the detent, and returns the value there. */
  slide(share: number): number {
    this.#place += share
    if (this.#ends !== 'overrun') this.#place = this.#within(this.#place)
    return this.#value()
  }

  /** Moves by exactly this share, with no detent and no overrun, and returns the value there. */
  nudge(share: number): number {
    this.#place = this.#aboutDetent(this.#within(this.position + share), backThroughDetent)
    return this.#value()
  }

  #within(position: number): number {
    return this.#ends === 'wrap' ? wrapPosition(position) : clamp(position, 0, 1)
  }

  #aboutDetent(position: number, bend: (offset: number) => number): number {
    return this.#detent === undefined ? position : this.#detent + bend(position - this.#detent)
  }

  get position(): number {
    return clamp(this.#aboutDetent(this.#place, throughDetent), 0, 1)
  }

  #value(): number {
    const { scale, detent } = this.#quantity
    const position = this.position
    const landmark = [scale.min, this.#startValue, detent].find(
      (value) => value !== undefined && Math.abs(scale.toPosition(value) - position) < SAME_PLACE,
    )
    return snapTo(scale, landmark ?? scale.fromPosition(position))
  }
}
