/** A browser opens six connections to an HTTP/1.1 host. Two are left free for scripts and for urgent reads. */
const MAX_CONNECTIONS = 4

/** A semaphore that shares one origin's connections among its downloads, so that they all progress together. */
export class ConnectionLimiter {
  readonly #waiting = new Set<() => void>()
  #freeConnections = MAX_CONNECTIONS
  #downloadCount = 0

  /** Whether there are more downloads than connections. */
  get isContended(): boolean {
    return this.#downloadCount > MAX_CONNECTIONS
  }

  /** Runs a download, and counts it towards `isContended` meanwhile. */
  async track(download: () => Promise<void>): Promise<void> {
    this.#downloadCount++
    await download().finally(() => this.#downloadCount--)
  }

  /**
   * Calls `onAcquired` when a connection is free, perhaps at once. Returns a function that releases it or cancels the
   * wait.
   */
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
