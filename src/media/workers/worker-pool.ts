import { type Remote, wrap } from 'comlink'
import { WorkerCrashError, watchWorker } from './worker-lifecycle.ts'

/** An idle worker is stopped after this long, which returns all its memory. */
const IDLE_MS = 2000

interface PooledWorker<Api> {
  end(): void
  api: Remote<Api>
  /** Aborted when the worker fails. */
  crashed: AbortController
  idleTimer?: ReturnType<typeof setTimeout>
}

/** Settles as `work` does, unless the signal aborts first. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason)
    if (signal.aborted) abort()
    signal.addEventListener('abort', abort, { once: true })
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort))
  })
}

/**
 * Runs queued jobs on a pool of workers, one job to a worker, so that a job can be cancelled by terminating its worker.
 */
export class WorkerPool<Api> {
  readonly #startWorker: () => Worker
  readonly #idle = new Set<PooledWorker<Api>>()
  readonly #waiting = new Set<() => void>()
  #freeSlots: number

  constructor(size: number, startWorker: () => Worker) {
    this.#freeSlots = size
    this.#startWorker = startWorker
  }

  async run<T>(job: (api: Remote<Api>) => Promise<T>, signal: AbortSignal): Promise<T> {
    await this.#acquireSlot(signal)
    try {
      signal.throwIfAborted()
      return await this.#runOn(this.#takeWorker(), job, signal)
    } finally {
      this.#releaseSlot()
    }
  }

  /** Like `run`, but retries once on another worker after a crash. The job must be safe to repeat. */
  runWithRetry<T>(job: (api: Remote<Api>) => Promise<T>, signal: AbortSignal): Promise<T> {
    return this.run(job, signal).catch((error: Error) => {
      if (error.cause instanceof WorkerCrashError) return this.run(job, signal)
      throw error
    })
  }

  /** Running jobs are stopped by their signals. */
  stopIdleWorkers(): void {
    for (const pooled of this.#idle) this.#stop(pooled)
  }

  async #runOn<T>(
    pooled: PooledWorker<Api>,
    job: (api: Remote<Api>) => Promise<T>,
    signal: AbortSignal,
  ): Promise<T> {
    try {
      const result = await unlessAborted(job(pooled.api), AbortSignal.any([signal, pooled.crashed.signal]))
      pooled.idleTimer = setTimeout(() => this.#stop(pooled), IDLE_MS)
      this.#idle.add(pooled)
      return result
    } catch (error) {
      // After any failure the worker is discarded, as it may have cached a module that failed to load.
      this.#stop(pooled)
      throw error
    }
  }

  #acquireSlot(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted()
    if (this.#freeSlots > 0) {
      this.#freeSlots--
      return Promise.resolve()
    }
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.#waiting.delete(enter)
        reject(signal.reason)
      }
      const enter = (): void => {
        this.#waiting.delete(enter)
        signal.removeEventListener('abort', leave)
        resolve()
      }
      this.#waiting.add(enter)
      signal.addEventListener('abort', leave, { once: true })
    })
  }

  #releaseSlot(): void {
    const [enter] = this.#waiting
    if (enter) enter()
    else this.#freeSlots++
  }

  #takeWorker(): PooledWorker<Api> {
    const [pooled = this.#start()] = this.#idle
    this.#idle.delete(pooled)
    clearTimeout(pooled.idleTimer)
    return pooled
  }

  #start(): PooledWorker<Api> {
    const worker = this.#startWorker()
    const end = watchWorker(worker, (cause) => {
      pooled.crashed.abort(
        new Error(`The worker that reads audio files ${cause.message}. Try again.`, { cause }),
      )
      this.#stop(pooled)
    })
    const pooled = { end, api: wrap<Api>(worker), crashed: new AbortController() }
    return pooled
  }

  #stop(pooled: PooledWorker<Api>): void {
    clearTimeout(pooled.idleTimer)
    this.#idle.delete(pooled)
    pooled.end()
  }
}
