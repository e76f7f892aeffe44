import type { JSX } from 'preact'
import { useConsole } from '../console-state.ts'
import { reportFailure } from '../report-failure.ts'
import { channelsText, timeText, titleOf } from './mix-labels.ts'
import { useMixList } from './use-mix-list.ts'

const COUNT = 3

export function RecentMixes(): JSX.Element | undefined {
  const state = useConsole()
  const mixes = state.mixes.value!
  const openId = mixes.autosave.openId.value
  const others = useMixList(mixes).list?.filter(({ id }) => id !== openId)
  if (!others?.length) return undefined
  return (
    <nav class="recent-mixes" aria-label="Recent mixes">
      {others.slice(0, COUNT).map((saved) => (
        <button
          key={saved.id}
          type="button"
          class="mix-summary"
          onClick={() => mixes.open(saved.id).catch(reportFailure(state, titleOf(saved)))}
        >
          <strong class="truncated">{titleOf(saved)}</strong>
          <span class="truncated">
            {timeText(saved)} · {channelsText(saved)}
          </span>
        </button>
      ))}
      <button type="button" class="button" onClick={() => state.open('mixes')}>
        All your mixes…
      </button>
    </nav>
  )
}
