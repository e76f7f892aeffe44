import { signal } from '@preact/signals'
import type { ConsoleState } from '../console-state.ts'
import { replaceMix } from '../mixes/replace-mix.ts'
import { reportFailure } from '../report-failure.ts'

/** Synthesises the demo as a cancellable job, and then opens it in the console. */
export function openDemo(state: ConsoleState, spatial = false): void {
  const { importer } = state
  const cancelled = new AbortController()
  const job = { name: 'Synthesising the demo', progress: signal(0), cancel: (): void => cancelled.abort() }
  const onProgress = (fraction: number): void => {
    job.progress.value = fraction
  }
  const load = async (): Promise<void> => {
    const { createDemo } = await import('./create-demo.ts')
    const stop = AbortSignal.any([cancelled.signal, state.session.disposeSignal])
    const { mix: flat, files } = await createDemo({ signal: stop, onProgress })
    const mix = spatial ? (await import('./spatial-demo.ts')).spatialDemo(flat) : flat
    const invite = (): void =>
      state.showHint(
        `Press Space to play. Then set Automation to touch, move a ${spatial ? 'source' : 'fader'}, and hear it back.`,
      )
    replaceMix(
      state,
      'Open the demo',
      () => void importer.load(mix, { files }).then(invite, reportFailure(state, 'Demo')),
    )
  }
  importer.jobs.value = [...importer.jobs.peek(), job]
  load()
    .catch(reportFailure(state, 'Demo'))
    .finally(() => {
      importer.jobs.value = importer.jobs.peek().filter((each) => each !== job)
    })
}
