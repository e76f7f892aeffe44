import { sourcesOf, withoutPads } from '../../mix/mix.ts'
import type { BrowserSession } from '../browser-session.ts'
import type { ExportResult, RenderOptions } from './render-options.ts'

/**
 * Renders the mix as it is at the time of the call, after its downloads finish. Later edits do not affect the export.
 */
export async function exportMix(session: BrowserSession, options: RenderOptions): Promise<ExportResult> {
  session.throwIfDisposed()
  const { pool, sampleRate } = session
  const mix = session.mix.peek()
  const signal = AbortSignal.any([session.disposeSignal, ...(options.signal ? [options.signal] : [])])
  const files = pool.waitForDownloads(sourcesOf(withoutPads(mix)), signal)
  // Avoids an unhandled rejection if the export fails before it awaits the files.
  files.catch(() => {})
  return pool.retainDuring(
    import('./export-job.ts').then(
      ({ runExport }) => runExport(session, { mix, sampleRate, files, signal }, options),
      (cause) => {
        throw new Error('The exporter could not be loaded. Check the connection and try again.', { cause })
      },
    ),
  )
}
