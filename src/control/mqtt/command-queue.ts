import type { BackgroundTimers } from './background-timers.ts'

/** Each command posts a message to the audio thread, so a time slice limits their number as well as their duration. */
const SLICE_COMMANDS = 16
const SLICE_MS = 5
const MAX_WAITING = 2000

/**
 * Runs commands immediately and in order. Under heavy load they are queued, and a later write replaces an earlier one
 * with the same key.
 */
export class CommandQueue {
  readonly #timers: BackgroundTimers
  readonly #waiting = new Map<string, () => void>()
  /**
   * Counts the commands with no key. Each is a barrier: it may read an earlier write, so writes are not merged across
   * it.
   */
  #barriers = 0
  #sliceEndMs = 0
  #commands = 0
  #workMs = 0
  #cancel: (() => void) | undefined

  constructor(timers: BackgroundTimers) {
    this.#timers = timers
  }

  /** Of queued commands with the same `key`, only the last runs. Returns false if the queue is full. */
  add(run: () => void, key?: string): boolean {
    const queueKey = key === undefined ? String(++this.#barriers) : `${this.#barriers} ${key}`
    // Keyed writes get a higher limit, so that a flood of requests cannot lock the faders out.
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
      // The slice is extended by the time that the command took, so the thread always gets `SLICE_MS` of idle time in
      // each.
      const tookMs = performance.now() - startMs
      this.#workMs += tookMs
      this.#sliceEndMs += tookMs
    }
  }
}
