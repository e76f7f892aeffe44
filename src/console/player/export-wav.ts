import { signal } from '@preact/signals'
import { fileNameFor, saveAs } from '../file-actions.ts'
import type { PlayerState } from './player-state.ts'

/** Downloads the mix as the visitor has set it. */
export async function exportWav(state: PlayerState): Promise<void> {
  const cancelled = new AbortController()
  const name = fileNameFor(state, 'wav')
  const job = { name, saving: true, progress: signal(0), cancel: (): void => cancelled.abort() }
  const rendering = state.mixer.render({
    signal: cancelled.signal,
    onProgress(fraction) {
      job.progress.value = Math.floor(100 * fraction) / 100
    },
    onWarning: (reason) => state.session.problems.add({ name, reason, warning: true }),
  })
  saveAs(await state.importer.trackJobs([job], rendering), name)
}
