import { sourcesOf, withoutPads } from '../../mix/mix.ts'
import type { BrowserSession } from '../browser-session.ts'
import type { ExportResult, RenderOptions } from './render-options.ts'

/** Renders the mix as it stands at the call, once its files are whole; edits that follow do not reach the file. */
export async function exportMix(session: BrowserSession, options: RenderOptions): Promise<ExportResult> {
  session.throwIfDisposed()
  const { pool, sampleRate } = session
  const mix = session.mix.peek()
  const signal = AbortSignal.any([session.disposeSignal, ...(options.signal ? [options.signal] : [])])
  const files = pool.waitForDownloads(sourcesOf(withoutPads(mix)), signal)
  // The job may fail before it comes to wait for them.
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
