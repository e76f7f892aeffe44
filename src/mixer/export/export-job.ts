import { FORMATS } from '../../media/encode/formats.ts'
import { exportInWorker, type WorkerJob } from '../../media/export/export-in-worker.ts'
import { checkSettings } from '../../media/export/export-settings.ts'
import { stemsOf } from '../../media/export/stems.ts'
import type { ExportSummary } from '../../media/export/write-export.ts'
import type { MediaLibrary } from '../../media/media-library.ts'
import { isStorageFull } from '../../media/store/storage-failure.ts'
import { type Mix, sourcesOf, withoutPads } from '../../mix/mix.ts'
import { fileNameOf } from '../../mix/naming.ts'
import type { ImportedAudio } from '../audio-pool.ts'
import type { BrowserSession } from '../browser-session.ts'
import { createSink, type Sink, sinkInto } from './export-sink.ts'
import type { ExportResult, RenderOptions } from './render-options.ts'

/** The fraction of a stem export's progress that rendering takes. The rest is for writing the zip. */
const STEM_RENDERING_FRACTION = 0.8

interface ExportInput {
  readonly mix: Mix
  readonly sampleRate: number
  /** Resolves when all the files have finished downloading. */
  readonly files: Promise<ReadonlyMap<string, ImportedAudio>>
  readonly signal: AbortSignal
}

export async function runExport(
  session: BrowserSession,
  { mix, sampleRate, files, signal }: ExportInput,
  options: RenderOptions,
): Promise<ExportResult> {
  const { onProgress, onWarning, range, to: writable } = options
  if ('from' in options || (writable !== undefined && typeof writable?.getWriter !== 'function'))
    throw new TypeError('"to" takes a WritableStream. For a part of the mix, give range: { from, to }.')
  const settings = checkSettings({ ...options, from: range?.from, to: range?.to })
  const completeFiles = await files
  const job = {
    mix,
    sampleRate,
    audio: new Map([...completeFiles].map(([src, { audio }]) => [src, audio])),
    settings,
    signal,
    onProgress,
  }
  const missing = sourcesOf(withoutPads(mix)).filter((src) => !completeFiles.has(src))
  const type = settings.stems ? 'application/zip' : FORMATS[settings.format!].mimeType
  const attempt = async (library: MediaLibrary | undefined): Promise<ExportResult> => {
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
      // Retry into Blobs, which do not count against the storage quota.
      if (library && !writable) return attempt(undefined)
      throw new Error('The export does not fit: the storage is full.', { cause })
    }
  }
  const exported = await attempt(session.library)
  const warnings = [
    ...missing.map((src) => `${fileNameOf(src)} is missing, so it is not in the export.`),
    ...exported.warnings,
  ]
  for (const warning of warnings) onWarning?.(warning)
  return { ...exported, warnings }
}

/**
 * Stems are rendered in parallel, but a zip is written one entry at a time, so each stem goes to a temporary file
 * first.
 */
async function exportStems(
  job: WorkerJob,
  library: MediaLibrary | undefined,
  zip: Sink,
): Promise<ExportSummary> {
  const { zipFiles } = await import('../../media/export/zip-files.ts')
  const stems = stemsOf(job.mix)
  const parts: Sink[] = []
  try {
    while (parts.length < stems.length) parts.push(await createSink(library, ''))
    const summary = await exportInWorker(
      { ...job, onProgress: (fraction) => job.onProgress?.(STEM_RENDERING_FRACTION * fraction) },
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
      job.onProgress?.(1 - (1 - STEM_RENDERING_FRACTION) * (1 - fraction)),
    )
    return summary
  } finally {
    await Promise.all(parts.map((part) => part.discard()))
  }
}
