import { proxy, wrap } from 'comlink'
import { writeMix } from '../../mix/file/mix-file.ts'
import type { StoredAudio } from '../pcm-layout.ts'
import { watchWorker } from '../workers/worker-lifecycle.ts'
import type { ExportWorker } from './export.worker.ts'
import type { ExportJob, ExportSummary } from './write-export.ts'

export interface WorkerJob extends ExportJob {
  readonly audio: ReadonlyMap<string, StoredAudio>
  readonly signal: AbortSignal
  readonly onProgress?: (fraction: number) => void
}

/** Runs an export in a worker, streaming each file to its writer. The writers are left open. */
export async function exportInWorker(
  job: WorkerJob,
  writers: readonly WritableStreamDefaultWriter<Uint8Array>[],
): Promise<ExportSummary> {
  const { audio, signal, onProgress, mix, ...rest } = job
  signal.throwIfAborted()
  const worker = new Worker(new URL('./export.worker.ts', import.meta.url), { type: 'module' })
  const finished = new AbortController()
  try {
    return await new Promise<ExportSummary>((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason), { signal: finished.signal })
      const end = watchWorker(worker, ({ message }) =>
        reject(new Error(`The export's worker ${message}. Your mix is intact: export it again.`)),
      )
      finished.signal.addEventListener('abort', end)
      const write = async (bytes: Uint8Array, progress: number, file: number): Promise<void> => {
        // Rejecting here keeps the writable's own error, which would lose its type on the way through the worker.
        if (bytes.length) await writers[file]!.write(bytes).catch(reject)
        if (!finished.signal.aborted) onProgress?.(progress)
      }
      wrap<ExportWorker>(worker)({ ...rest, mixFile: writeMix(mix) }, audio, proxy(write)).then(
        resolve,
        reject,
      )
    })
  } finally {
    finished.abort()
  }
}
