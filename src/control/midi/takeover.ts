import type { Value } from '../../mix/mix.ts'

const NEAR = 3 / 128
/** Two positions further apart in time than this are not one sweep: the controller may have changed layer. */
const SWEEP_MS = 500

/** Keeps a fader that is out of position from making its value jump. Positions run from 0 to 1. */
export class Takeover {
  #last: { position: number; atMs: number } | undefined
  #left: Value | undefined

  /** Whether the control, now at `position`, may set a parameter whose `value` lies at `target`. */
  allows(position: number, value: Value, target: number): boolean {
    const last = this.#last
    const atMs = performance.now()
    this.#last = { position, atMs }
    if (value === this.#left) return true
    this.#left = undefined
    const crossed =
      last && atMs - last.atMs <= SWEEP_MS && (last.position - target) * (position - target) <= 0
    return crossed || Math.abs(position - target) <= NEAR
  }

  /** The control has left the parameter at this value, and stays in charge until anything else changes it. */
  keep(value: Value): void {
    this.#left = value
  }
}
