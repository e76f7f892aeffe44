import { FORMATS } from '../media/encode/formats.ts'
import { exportInWorker, type WorkerJob } from '../media/export/export-in-worker.ts'
import { checkSettings, type ExportSettings } from '../media/export/export-settings.ts'
import { stemsOf } from '../media/export/stems.ts'
import type { ExportSummary } from '../media/export/write-export.ts'
import type { MediaLibrary } from '../media/media-library.ts'
import { isStorageFull } from '../media/store/storage-failure.ts'
import { sourcesOf } from '../mix/mix.ts'
import { fileNameOf } from '../mix/naming.ts'
import type { BrowserSession } from './browser-session.ts'
import { createSink, type Sink, sinkInto } from './export-sink.ts'

export interface RenderOptions extends Omit<ExportSettings, 'from' | 'to'> {
  readonly signal?: AbortSignal
  /** From 0 to 1. */
  readonly onProgress?: (fraction: number) => void
  /** Told, for one, if the mix clips, and by how much. */
  readonly onWarning?: (message: string) => void
  /** The part of the mix to export, in seconds. By default, all of it. */
  readonly range?: { readonly from?: number; readonly to?: number }
  /** Takes the file in order, and is closed at the end, or aborted on failure. */
  readonly to?: WritableStream<Uint8Array>
}

export interface Exported extends ExportSummary {
  /** Absent when the file was streamed `to` a writable. */
  readonly blob: Blob | undefined
}

/** Of the progress; the rest is the making of the zip. */
const STEM_RENDERING_SHARE = 0.8

/** Renders the mix as it stands at the call; edits that follow do not reach the file. */
export async function exportMix(session: BrowserSession, options: RenderOptions): Promise<Exported> {
  const { onProgress, onWarning, range, to: writable } = options
  session.checkOpen()
  if ('from' in options || (writable !== undefined && typeof writable?.getWriter !== 'function'))
    throw new TypeError('"to" takes a WritableStream. For a part of the mix, give range: { from, to }.')
  const settings = checkSettings({ ...options, from: range?.from, to: range?.to })
  const mix = session.mix.peek()
  const signal = AbortSignal.any([session.life, ...(options.signal ? [options.signal] : [])])
  const job = {
    mix,
    sampleRate: session.sampleRate,
    audio: session.pool.audioOf(session.plan.peek()!),
    settings,
    signal,
    onProgress,
  }
  const missing = sourcesOf(mix).filter((src) => !session.pool.has(src))
  const type = settings.stems ? 'application/zip' : FORMATS[settings.format!].mimeType
  const attempt = async (library: MediaLibrary | undefined): Promise<Exported> => {
    let sink: Sink | undefined
    try {
      sink = writable ? sinkInto(writable) : await createSink(library, type)
      const summary = await (settings.stems
        ? exportStems(job, library, sink)
        : exportInWorker(job, [sink.writer]))
      const blob = await sink.finish()
      signal.throwIfAborted()
      return { ...summary, blob }
    } catch (cause) {
      await sink?.discard(cause)
      if (!isStorageFull(cause)) throw cause
      // Blobs do not count against the quota.
      if (library && !writable) return attempt(undefined)
      throw new Error('The export does not fit: the storage is full.', { cause })
    }
  }
  const exported = await session.pool.holdFor(attempt(session.library))
  const warnings = [
    ...missing.map((src) => `${fileNameOf(src)} is missing, so it is not in the export.`),
    ...exported.warnings,
  ]
  for (const warning of warnings) onWarning?.(warning)
  return { ...exported, warnings }
}

/** Stems are rendered side by side but a zip holds them end to end, so each waits in a temporary file. */
async function exportStems(
  job: WorkerJob,
  library: MediaLibrary | undefined,
  zip: Sink,
): Promise<ExportSummary> {
  const { zipFiles } = await import('../media/export/zip-files.ts')
  const stems = stemsOf(job.mix)
  const parts: Sink[] = []
  try {
    while (parts.length < stems.length) parts.push(await createSink(library, ''))
    const summary = await exportInWorker(
      { ...job, onProgress: (fraction) => job.onProgress?.(STEM_RENDERING_SHARE * fraction) },
      parts.map(({ writer }) => writer),
    )
    const entries = await Promise.all(
      parts.map(async ({ finish, discard }, index) => ({
        name: `${String(index + 1).padStart(String(stems.length).length, '0')}-${stems[index]!.name}.${job.settings.format}`,
        blob: (await finish())!,
        done: discard,
      })),
    )
    const into = new WritableStream<Uint8Array>({ write: (bytes) => zip.writer.write(bytes) })
    await zipFiles(entries, into, job.signal, (fraction) =>
      job.onProgress?.(1 - (1 - STEM_RENDERING_SHARE) * (1 - fraction)),
    )
    return summary
  } finally {
    await Promise.all(parts.map((part) => part.discard()))
  }
}
