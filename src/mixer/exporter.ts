import { exportInWorker } from '../media/export/export-in-worker.ts'
import { checkSettings, type ExportSettings } from '../media/export/export-settings.ts'
import type { ExportSummary } from '../media/export/write-export.ts'
import type { MediaLibrary } from '../media/media-library.ts'
import { sourcesOf } from '../mix/mix.ts'
import { fileNameOf } from '../mix/naming.ts'
import type { BrowserSession } from './browser-session.ts'

export interface RenderOptions extends ExportSettings {
  readonly signal?: AbortSignal
  /** From 0 to 1. */
  readonly onProgress?: (fraction: number) => void
  /** Told, for one, if the mix clips, and by how much. */
  readonly onWarning?: (message: string) => void
  /** Takes the file in order, and is closed at the end, or aborted on failure. */
  readonly to?: WritableStream<Uint8Array>
}

export interface Exported extends ExportSummary {
  /** Absent when the file was streamed `to` a writable. */
  readonly blob: Blob | undefined
}

interface BlobSink {
  readonly writable: WritableStream<Uint8Array>
  finish(): Promise<Blob>
}

const TYPE = 'audio/wav'

/** A temporary file where the browser has them; otherwise parts that it may page out by itself. */
async function createSink(library: MediaLibrary): Promise<BlobSink> {
  const handle = await library.createTempFile()
  if (handle && 'createWritable' in handle) {
    const writable = (await handle.createWritable()) as WritableStream<Uint8Array>
    return { writable, finish: async () => new Blob([await handle.getFile()], { type: TYPE }) }
  }
  const parts: Blob[] = []
  const write = (bytes: Uint8Array): void => void parts.push(new Blob([bytes as Uint8Array<ArrayBuffer>]))
  return { writable: new WritableStream({ write }), finish: async () => new Blob(parts, { type: TYPE }) }
}

/** Renders the mix as it stands at the call; edits that follow do not reach the file. */
export async function exportMix(session: BrowserSession, options: RenderOptions): Promise<Exported> {
  const { onProgress, onWarning, to } = options
  session.checkOpen()
  const settings = checkSettings(options)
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
  try {
    const sink = to ? undefined : await createSink(session.library)
    const summary = await exportInWorker(job, to ?? sink!.writable)
    const warnings = [
      ...missing.map((src) => `${fileNameOf(src)} is missing, so it is not in the export.`),
      ...summary.warnings,
    ]
    for (const warning of warnings) onWarning?.(warning)
    return { ...summary, warnings, blob: await sink?.finish() }
  } catch (cause) {
    if (!(cause instanceof DOMException && cause.name === 'QuotaExceededError')) throw cause
    throw new Error('The export does not fit: the storage is full.', { cause })
  }
}
