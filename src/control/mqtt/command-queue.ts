import type { WorkerTimers } from './worker-timers.ts'

/** Each command is a message to the audio thread, so a slice bounds their number as well as their time. */
const SLICE_COMMANDS = 16
const SLICE_MS = 5
const MAX_WAITING = 2000

/** Runs commands at once and in order. In a flood they wait, and a later move replaces an earlier one. */
export class CommandQueue {
  readonly #timers: WorkerTimers
  readonly #waiting = new Map<string, () => void>()
  /** Counts the commands that have no key. No move is taken past one, since it may read what the move wrote. */
  #barriers = 0
  #sliceEndMs = 0
  #commands = 0
  #workMs = 0
  #cancel: (() => void) | undefined

  constructor(timers: WorkerTimers) {
    this.#timers = timers
  }

  /** `key` is the same for commands of which only the last matters. Returns false if there is no room. */
  add(run: () => void, key?: string): boolean {
    const queueKey = key === undefined ? String(++this.#barriers) : `${this.#barriers} ${key}`
    // A move is given more room than a request, so that a flood of requests cannot lock the faders out.
    const capacity = key === undefined ? MAX_WAITING : 10 * MAX_WAITING
    if (!this.#waiting.delete(queueKey) && this.#waiting.size >= capacity) {
      if (key === undefined) this.#barriers--
      return false
    }
    this.#waiting.set(queueKey, run)
    if (!this.#cancel) this.#drain()
    return true
  }

  close(): void {
    this.#cancel?.()
    this.#waiting.clear()
  }

  #drain(): void {
    this.#cancel = undefined
    if (performance.now() >= this.#sliceEndMs) {
      this.#commands = 0
      this.#workMs = 0
    }
    for (const [queueKey, run] of this.#waiting) {
      const startMs = performance.now()
      if (this.#commands >= SLICE_COMMANDS || this.#workMs >= SLICE_MS) {
        this.#cancel = this.#timers.after(Math.ceil(this.#sliceEndMs - startMs), () => this.#drain())
        return
      }
      if (this.#commands++ === 0) this.#sliceEndMs = startMs + SLICE_MS
      this.#waiting.delete(queueKey)
      run()
      // The slice grows by the work done, which leaves the page a rest after each.
      const tookMs = performance.now() - startMs
      this.#workMs += tookMs
      this.#sliceEndMs += tookMs
    }
  }
}
