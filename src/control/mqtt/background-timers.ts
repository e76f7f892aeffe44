/**
 * Timers that stay accurate in a hidden tab. Browsers throttle a page's timers to once a second or less, but not a
 * worker's.
 */
export class BackgroundTimers {
  readonly #callbacks = new Map<number, () => void>()
  readonly #nativeTimers = new Map<number, ReturnType<typeof setTimeout>>()
  readonly #worker = startWorker()
  #lastId = 0
  #closed = false

  constructor() {
    this.#worker?.addEventListener('message', ({ data }: MessageEvent<number>) => this.#fire(data))
  }

  /** Returns the function that cancels it. */
  after(delayMs: number, run: () => void): () => void {
    if (this.#closed) return () => {}
    const id = ++this.#lastId
    this.#callbacks.set(id, run)
    // A native timer races the worker's, because Node has no `Worker` and a Content Security Policy may forbid one.
    this.#nativeTimers.set(
      id,
      setTimeout(() => this.#fire(id), delayMs),
    )
    this.#worker?.postMessage([id, delayMs])
    return () => this.#cancel(id)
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
    for (const id of this.#callbacks.keys()) this.#cancel(id)
    this.#worker?.terminate()
  }

  #fire(id: number): void {
    const run = this.#callbacks.get(id)
    this.#cancel(id)
    run?.()
  }

  #cancel(id: number): void {
    clearTimeout(this.#nativeTimers.get(id))
    this.#nativeTimers.delete(id)
    this.#callbacks.delete(id)
  }
}

function startWorker(): Worker | undefined {
  try {
    return new Worker(new URL('./timers.worker.ts', import.meta.url), { type: 'module' })
  } catch {
    return undefined
  }
}
