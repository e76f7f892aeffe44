import { proxy, wrap } from 'comlink'
import { watchWorker } from '../../media/workers/worker-lifecycle.ts'
import type { Demo, renderDemo } from './render-demo.ts'

interface DemoOptions {
  signal?: AbortSignal
  onProgress?: (fraction: number) => void
}

/** Synthesises the demo song in a worker. Aborting stops the work and rejects with the signal's reason. */
export async function createDemo({ signal, onProgress }: DemoOptions): Promise<Demo> {
  signal?.throwIfAborted()
  const worker = new Worker(new URL('./demo.worker.ts', import.meta.url), { type: 'module' })
  const finished = new AbortController()
  // Progress uses its own MessagePort, so a report can arrive after the result.
  const report = (fraction: number): void => {
    if (!finished.signal.aborted) onProgress?.(fraction)
  }
  try {
    const demo = await new Promise<Demo>((resolve, reject) => {
      signal?.addEventListener('abort', () => reject(signal.reason), { signal: finished.signal })
      const end = watchWorker(worker, ({ message }) =>
        reject(new Error(`The worker that synthesises the demo ${message}. Try again.`)),
      )
      finished.signal.addEventListener('abort', end)
      wrap<typeof renderDemo>(worker)(proxy(report)).then(resolve, reject)
    })
    report(1)
    return demo
  } finally {
    finished.abort()
  }
}
