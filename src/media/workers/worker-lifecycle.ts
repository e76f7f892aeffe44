import { expose } from 'comlink'

// A worker that is closed or killed fires no event, but it does release its Web Locks. So each worker holds a lock, and
// the page detects its end by waiting for that lock.

/** In a worker: exposes `api` through Comlink, and takes the lock that `watchWorker` waits for. */
export function exposeWorkerApi(api: unknown): void {
  expose(api)
  const livenessLock = `gangway-worker/${Math.random()}`
  navigator.locks
    ?.request(livenessLock, () => new Promise(() => postMessage({ livenessLock })))
    .catch(() => {})
}

/** The worker stopped after it had loaded, so starting it again may succeed. */
export class WorkerCrashError extends Error {}

/**
 * Calls `onFailure` if the worker fails, with a phrase such as "stopped" as the message. Returns a function that
 * terminates the worker.
 */
export function watchWorker(worker: Worker, onFailure: (error: Error) => void): () => void {
  const ended = new AbortController()
  const { signal } = ended
  function end(): void {
    ended.abort()
    worker.terminate()
  }
  function fail(error: Error): void {
    if (signal.aborted) return
    end()
    onFailure(error)
  }
  worker.addEventListener('error', (event: Event) => {
    // Otherwise the browser reports it again, as an uncaught error of the page.
    event.preventDefault()
    const { message } = event as ErrorEvent
    fail(message ? new WorkerCrashError(`stopped (${message})`) : new Error('could not be loaded'))
  })
  worker.addEventListener('message', ({ data }: MessageEvent<{ livenessLock?: string }>) => {
    if (!data.livenessLock) return
    navigator.locks
      .request(data.livenessLock, { signal }, () => fail(new WorkerCrashError('stopped')))
      .catch(() => {})
  })
  return end
}
