import { expose } from 'comlink'

// A worker that is closed or killed sends no event. It does lose its locks, so the page queues for one of them.

/** In a worker: serves `api`, and lets `watchWorker` notice the worker's end. */
export function exposeWorkerApi(api: unknown): void {
  expose(api)
  const livenessLock = `gangway-worker/${Math.random()}`
  navigator.locks
    ?.request(livenessLock, () => new Promise(() => postMessage({ livenessLock })))
    .catch(() => {})
}

/** A worker that had started, and so may well work if it is started again. */
export class WorkerCrashError extends Error {}

/** Tells of the worker's failure, in a phrase such as "stopped". Returns the function that ends the worker. */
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
