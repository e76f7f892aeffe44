/** A browser opens six connections to an HTTP/1.1 host. Two are left for scripts, and for what is needed at once. */
const MAX_CONNECTIONS = 4

/** Lets the downloads from one host take turns, so that all get on together. */
export class ConnectionLimiter {
  readonly #waiting = new Set<() => void>()
  #freeConnections = MAX_CONNECTIONS
  #downloadCount = 0

  /** There are more downloads than places. */
  get isContended(): boolean {
    return this.#downloadCount > MAX_CONNECTIONS
  }

  /** Counts a download for as long as it runs. */
  async track(download: () => Promise<void>): Promise<void> {
    this.#downloadCount++
    await download().finally(() => this.#downloadCount--)
  }

  /** Calls `onAcquired` when a place is free, perhaps at once. Returns the function that leaves the place, or the queue. */
  acquire(onAcquired: () => void): () => void {
    if (this.#freeConnections > 0) {
      this.#freeConnections--
      onAcquired()
    } else this.#waiting.add(onAcquired)
    return () => {
      if (this.#waiting.delete(onAcquired)) return
      const [next] = this.#waiting
      if (!next) return void this.#freeConnections++
      this.#waiting.delete(next)
      next()
    }
  }
}
