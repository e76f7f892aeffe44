import type { JSX } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { reasonOf } from '../../mixer/problems.ts'
import type { ListedMix } from '../../mixer/saving/saved-mixes.ts'
import { useConsole } from '../console-state.ts'
import { Dialog } from '../dialogs/dialog.tsx'
import { IconButton } from '../parts/icon-button.tsx'
import { NameEntry } from '../parts/name-entry.tsx'
import { reportFailure } from '../report-failure.ts'
import { bytesText, channelsText, timeText, titleOf } from './mix-labels.ts'
import { newMix, replaceMix } from './replace-mix.ts'
import { useMixList } from './use-mix-list.ts'

interface RowProps {
  saved: ListedMix
  showErrorOf(work: Promise<void>): void
}

function MixRow({ saved, showErrorOf }: RowProps): JSX.Element {
  const state = useConsole()
  const mixes = state.mixes.value!
  const [pendingAction, setPendingAction] = useState<'rename' | 'delete'>()
  const { id } = saved
  const title = titleOf(saved)
  const isOpen = id === mixes.autosave.openId.value
  function open(): void {
    state.dialog.value = undefined
    if (!isOpen) replaceMix(state, `Open ${title}`, () => mixes.open(id).catch(reportFailure(state, title)))
  }
  function renamed(name: string | undefined): void {
    setPendingAction(undefined)
    if (name) showErrorOf(mixes.rename(id, name))
  }
  function remove(): void {
    setPendingAction(undefined)
    showErrorOf(mixes.delete(id))
  }
  return (
    <li aria-current={isOpen}>
      {pendingAction === 'rename' && <NameEntry label="New name" name={title} onDone={renamed} />}
      {pendingAction === 'delete' && (
        <span class="mix-question">Delete “{title}”? This cannot be undone.</span>
      )}
      {!pendingAction && (
        <button type="button" class="mix-summary" aria-label={`Open ${title}`} onClick={open}>
          <strong class="truncated">{title}</strong>
          <span class="truncated">
            {bytesText(saved.bytes)} · {isOpen ? 'Open now' : timeText(saved)} · {channelsText(saved)}
          </span>
        </button>
      )}
      {pendingAction === 'delete' ? (
        <button type="button" class="button" onClick={remove}>
          Delete
        </button>
      ) : (
        <>
          <IconButton
            icon="pencil"
            label={`Rename ${title}`}
            quiet
            onClick={() => setPendingAction('rename')}
          />
          <IconButton
            icon="duplicate"
            label={`Duplicate ${title}`}
            quiet
            onClick={() => showErrorOf(mixes.duplicate(id))}
          />
        </>
      )}
      <IconButton
        icon={pendingAction === 'delete' ? 'close' : 'bin'}
        label={`${pendingAction === 'delete' ? 'Keep' : 'Delete'} ${title}`}
        quiet
        onClick={() => setPendingAction(pendingAction === 'delete' ? undefined : 'delete')}
      />
    </li>
  )
}

async function spaceText(): Promise<string> {
  const [{ usage = 0 }, persisted] = await Promise.all([
    navigator.storage.estimate(),
    navigator.storage.persisted(),
  ])
  const retention = persisted
    ? "They stay until you delete them, or clear this site's data."
    : 'The browser may clear them when the disk runs low, so keep a bundle of what matters.'
  return `${bytesText(usage)} used in this browser. Mixes share the audio that they have in common. ${retention}`
}

export function MixesDialog(): JSX.Element {
  const state = useConsole()
  const mixes = state.mixes.value!
  const { list, failure } = useMixList(mixes)
  const [actionError, setActionError] = useState<string>()
  const [space, setSpace] = useState('')
  useEffect(() => void mixes.autosave.removeUnusedAudio(), [mixes])
  useEffect(() => void spaceText().then(setSpace, () => {}), [list])
  function showErrorOf(work: Promise<void>): void {
    setActionError(undefined)
    work.catch((error) => setActionError(reasonOf(error)))
  }
  function closeAndRun(action: () => void): void {
    state.dialog.value = undefined
    action()
  }
  const problem = actionError ?? failure ?? mixes.autosave.failure.value
  const reload = state.reloadSource
  return (
    <Dialog title="Your mixes" class="medium">
      {problem && (
        <p class="notice problem" role="alert">
          {problem}
        </p>
      )}
      {list?.length === 0 && <p>None yet. A mix is saved here as soon as you add or change something.</p>}
      {!!list?.length && (
        <ul class="mix-list">
          {list.map((saved) => (
            <MixRow key={saved.id} saved={saved} showErrorOf={showErrorOf} />
          ))}
        </ul>
      )}
      {list && <p>{space}</p>}
      <div class="row">
        {reload && (
          <button
            type="button"
            class="button"
            onClick={() => closeAndRun(() => replaceMix(state, 'Start afresh', reload))}
          >
            Start afresh from the file
          </button>
        )}
        <button type="button" class="button" onClick={() => closeAndRun(() => newMix(state))}>
          New mix
        </button>
      </div>
    </Dialog>
  )
}
