/** A browser opens six connections to an HTTP/1.1 host. Two are left for scripts, and for what is needed at once. */
const PLACES = 4

/** Lets the downloads from one host take turns, so that all get on together. */
export class Turns {
  readonly #waiting = new Set<() => void>()
  #freePlaces = PLACES
  #members = 0

  /** There are more downloads than places. */
  get crowded(): boolean {
    return this.#members > PLACES
  }

  /** Counts a download for as long as it runs. */
  async during(download: () => Promise<void>): Promise<void> {
    this.#members++
    await download().finally(() => this.#members--)
  }

  /** Calls `enter` when a place is free, perhaps at once. Returns the function that leaves the place, or the queue. */
  join(enter: () => void): () => void {
    if (this.#freePlaces > 0) {
      this.#freePlaces--
      enter()
    } else this.#waiting.add(enter)
    return () => {
      if (this.#waiting.delete(enter)) return
      const [next] = this.#waiting
      if (!next) return void this.#freePlaces++
      this.#waiting.delete(next)
      next()
    }
  }
}
