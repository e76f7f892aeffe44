import type { Value } from '../../mix/mix.ts'

const PICKUP_DISTANCE = 3 / 128
/** Messages further apart than this are not one continuous move: the controller may have switched layer in between. */
const SWEEP_MS = 500

/**
 * Soft takeover (pickup): ignores a hardware control until it reaches the parameter's position, so that the value never
 * jumps. Positions run from 0 to 1.
 */
export class SoftTakeover {
  #last: { position: number; atMs: number } | undefined
  #lastWritten: Value | undefined

  /** Whether the control, now at `position`, may set a parameter whose `value` lies at `target`. */
  allows(position: number, value: Value, target: number): boolean {
    const last = this.#last
    const atMs = performance.now()
    this.#last = { position, atMs }
    if (value === this.#lastWritten) return true
    this.#lastWritten = undefined
    const crossed =
      last && atMs - last.atMs <= SWEEP_MS && (last.position - target) * (position - target) <= 0
    return crossed || Math.abs(position - target) <= PICKUP_DISTANCE
  }

  /** Records the value that the control wrote. It keeps control until something else changes that value. */
  recordWrite(value: Value): void {
    this.#lastWritten = value
  }
}
