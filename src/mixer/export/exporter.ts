import type { ExportSettings } from '../../media/export/export-settings.ts'
import type { ExportSummary } from '../../media/export/write-export.ts'
import { sourcesOf, withoutPads } from '../../mix/mix.ts'
import type { BrowserSession } from '../browser-session.ts'

/** What kind of file `render` makes, of which part of the mix, and where it goes. */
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

/** Renders the mix as it stands at the call, once its files are whole; edits that follow do not reach the file. */
export async function exportMix(session: BrowserSession, options: RenderOptions): Promise<Exported> {
  session.checkOpen()
  const { pool, sampleRate } = session
  const mix = session.mix.peek()
  const signal = AbortSignal.any([session.life, ...(options.signal ? [options.signal] : [])])
  const files = pool.whole(sourcesOf(withoutPads(mix)), signal)
  // The job may fail before it comes to wait for them.
  files.catch(() => {})
  return pool.holdFor(
    import('./export-job.ts').then(
      ({ runExport }) => runExport(session, { mix, sampleRate, files, signal }, options),
      (cause) => {
        throw new Error('The exporter could not be loaded. Check the connection and try again.', { cause })
      },
    ),
  )
}
