import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { ImportJob } from '../mixer/import/import-batch.ts'
import { useConsole } from './console-state.ts'
import { placeByTimeStamps } from './file-actions.ts'
import { InterruptionNotice } from './interruption-notice.tsx'
import { IconButton } from './parts/icon-button.tsx'

function Job({ job }: { job: ImportJob }): JSX.Element {
  const progress = job.progress.value
  return (
    <li>
      <span class="truncated">{job.name}</span>
      <progress value={progress} aria-label={job.name} />
      <IconButton
        icon="close"
        label={`Cancel ${job.name}`}
        quiet
        disabled={progress >= 1}
        onClick={job.cancel}
      />
    </li>
  )
}

function Jobs({ jobs }: { jobs: readonly ImportJob[] }): JSX.Element {
  function cancelAll(): void {
    for (const job of jobs) job.cancel()
  }
  const doing = jobs.every(({ saving }) => saving) ? 'Saving' : 'Loading'
  return (
    <section class="notice jobs" aria-label={doing}>
      <div class="row">
        <strong>{jobs.length > 1 ? `${doing} ${jobs.length} files` : doing}</strong>
        <button type="button" class="button" onClick={cancelAll}>
          Cancel
        </button>
      </div>
      <ul>
        {jobs.map((job) => (
          <Job key={job} job={job} />
        ))}
      </ul>
    </section>
  )
}

/** Browsers offer AudioWorklet only in a secure context. This warns at once, before the user builds a mix. */
function InsecurePageNotice(): JSX.Element | undefined {
  const [dismissed, setDismissed] = useState(false)
  if (isSecureContext || dismissed) return undefined
  return (
    <div class="notice problem" role="alert">
      <p>
        <strong>Sound needs HTTPS or localhost</strong> This page is on plain HTTP, so it cannot play. Open
        Gangway as localhost on the computer that serves it. To control the mix from this device, press Remote
        there and use its link.
      </p>
      <IconButton icon="close" label="Dismiss" quiet onClick={() => setDismissed(true)} />
    </div>
  )
}

function TimeStampNotice(): JSX.Element | undefined {
  const state = useConsole()
  const { stampedChannels: stamped } = state.importer
  const ids = stamped.value.filter((id) => state.channels.value.has(id))
  if (!ids.length) return undefined
  function dismiss(): void {
    stamped.value = []
  }
  return (
    <section class="notice offer" aria-label="Time stamps">
      <p>
        <strong>These files have time stamps</strong> Their clips all start at 0 for now.
      </p>
      <button type="button" class="button primary" onClick={() => placeByTimeStamps(state, ids)}>
        Place by time
      </button>
      <IconButton icon="close" label="Leave them at 0" quiet onClick={dismiss} />
    </section>
  )
}

/** Progress, errors and hints. They float over the timeline, so that no fader shifts during a drag. */
export function Notices(): JSX.Element {
  const { session, importer, hint } = useConsole()
  const { problems } = session
  const jobs = importer.jobs.value
  const list = problems.list.value
  return (
    <div class="notices">
      <InsecurePageNotice />
      <InterruptionNotice />
      {jobs.length > 0 && <Jobs jobs={jobs} />}
      <TimeStampNotice />
      {list.length > 2 && (
        <button type="button" class="button" onClick={() => problems.dismiss(() => true)}>
          Dismiss all {list.length}
        </button>
      )}
      {list.map((problem) => (
        <div key={problem} class="notice problem" role="alert" data-warning={problem.warning}>
          <p>
            <strong>{problem.name}</strong> {problem.reason}
          </p>
          <IconButton
            icon="close"
            label="Dismiss"
            quiet
            onClick={() => problems.dismiss((each) => each === problem)}
          />
        </div>
      ))}
      <div role="status">{hint.value && <p class="notice">{hint.value}</p>}</div>
    </div>
  )
}
