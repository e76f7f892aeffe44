import type { Value } from '../../mix/mix.ts'

const PICKUP_DISTANCE = 3 / 128
/** Two positions further apart in time than this are not one sweep: the controller may have changed layer. */
const SWEEP_MS = 500

/** Keeps a fader that is out of position from making its value jump. Positions run from 0 to 1. */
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

  /** The control has left the parameter at this value, and stays in charge until anything else changes it. */
  recordWrite(value: Value): void {
    this.#lastWritten = value
  }
}
