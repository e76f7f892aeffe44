import { type Remote, wrap } from 'comlink'
import { WorkerCrashError, watchWorker } from './worker-lifecycle.ts'

/** An idle worker is stopped after this long, which returns all its memory. */
const IDLE_MS = 2000

interface Member<Api> {
  end(): void
  api: Remote<Api>
  /** Aborted when the worker fails. */
  health: AbortController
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

/** Runs jobs in order, each alone on a worker, so that cancelling a job is stopping its worker. */
export class WorkerPool<Api> {
  readonly #startWorker: () => Worker
  readonly #idle = new Set<Member<Api>>()
  readonly #waiting = new Set<() => void>()
  #freePlaces: number

  constructor(size: number, startWorker: () => Worker) {
    this.#freePlaces = size
    this.#startWorker = startWorker
  }

  async run<T>(job: (api: Remote<Api>) => Promise<T>, signal: AbortSignal): Promise<T> {
    await this.#takePlace(signal)
    try {
      signal.throwIfAborted()
      return await this.#runOn(this.#takeMember(), job, signal)
    } finally {
      this.#leavePlace()
    }
  }

  /** For a job that can start afresh: if its worker dies, another does it. */
  runWithRetry<T>(job: (api: Remote<Api>) => Promise<T>, signal: AbortSignal): Promise<T> {
    return this.run(job, signal).catch((error: Error) => {
      if (error.cause instanceof WorkerCrashError) return this.run(job, signal)
      throw error
    })
  }

  /** Running jobs are stopped by their signals. */
  stopIdleWorkers(): void {
    for (const member of this.#idle) this.#stop(member)
  }

  async #runOn<T>(
    member: Member<Api>,
    job: (api: Remote<Api>) => Promise<T>,
    signal: AbortSignal,
  ): Promise<T> {
    try {
      const result = await unlessAborted(job(member.api), AbortSignal.any([signal, member.health.signal]))
      member.idleTimer = setTimeout(() => this.#stop(member), IDLE_MS)
      this.#idle.add(member)
      return result
    } catch (error) {
      // Whatever went wrong, the next job starts afresh: a worker may remember a script that failed to load.
      this.#stop(member)
      throw error
    }
  }

  #takePlace(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted()
    if (this.#freePlaces > 0) {
      this.#freePlaces--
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

  #leavePlace(): void {
    const [enter] = this.#waiting
    if (enter) enter()
    else this.#freePlaces++
  }

  #takeMember(): Member<Api> {
    const [member = this.#start()] = this.#idle
    this.#idle.delete(member)
    clearTimeout(member.idleTimer)
    return member
  }

  #start(): Member<Api> {
    const worker = this.#startWorker()
    const end = watchWorker(worker, (cause) => {
      member.health.abort(
        new Error(`The worker that reads audio files ${cause.message}. Try again.`, { cause }),
      )
      this.#stop(member)
    })
    const member = { end, api: wrap<Api>(worker), health: new AbortController() }
    return member
  }

  #stop(member: Member<Api>): void {
    clearTimeout(member.idleTimer)
    this.#idle.delete(member)
    member.end()
  }
}
