/** Timers that keep time in a hidden tab, where a page's own run once a second or less. A worker's are left alone. */
export class Clock {
  readonly #waiting = new Map<number, () => void>()
  readonly #native = new Map<number, ReturnType<typeof setTimeout>>()
  readonly #worker = startWorker()
  #lastId = 0
  #closed = false

  constructor() {
    this.#worker?.addEventListener('message', ({ data }: MessageEvent<number>) => this.#ring(data))
  }

  /** Returns the function that cancels it. */
  after(delayMs: number, run: () => void): () => void {
    if (this.#closed) return () => {}
    const id = ++this.#lastId
    this.#waiting.set(id, run)
    // Whichever comes first: there is no worker in Node, and a page's policy may forbid one.
    this.#native.set(
      id,
      setTimeout(() => this.#ring(id), delayMs),
    )
    this.#worker?.postMessage([id, delayMs])
    return () => this.#forget(id)
  }

  every(periodMs: number, run: () => void): () => void {
    const tick = (): void => {
      cancel = this.after(periodMs, tick)
      run()
    }
    let cancel = this.after(periodMs, tick)
    return () => cancel()
  }

  close(): void {
    this.#closed = true
    for (const id of this.#waiting.keys()) this.#forget(id)
    this.#worker?.terminate()
  }

  #ring(id: number): void {
    const run = this.#waiting.get(id)
    this.#forget(id)
    run?.()
  }

  #forget(id: number): void {
    clearTimeout(this.#native.get(id))
    this.#native.delete(id)
    this.#waiting.delete(id)
  }
}

function startWorker(): Worker | undefined {
  try {
    return new Worker(new URL('./clock.worker.ts', import.meta.url), { type: 'module' })
  } catch {
    return undefined
  }
}
