import type { ComponentChildren, JSX } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import type { SaveState } from '../../mixer/saving/autosave.ts'
import { useConsole } from '../console-state.ts'
import { saveBundle } from '../file-actions.ts'
import { IconButton } from '../parts/icon-button.tsx'
import { useStyles } from '../parts/use-styles.ts'
import { reportFailure } from '../report-failure.ts'
import styles from './mixes.css?inline'

const STATUS_TEXT: Record<SaveState, string> = {
  idle: '',
  saving: 'Saving…',
  saved: 'Saved',
  shared: 'In another tab',
  failed: 'Not saved',
}

interface NoticeProps {
  title: string
  text: string
  children: ComponentChildren
}

function Notice({ title, text, children }: NoticeProps): JSX.Element | undefined {
  const [dismissed, setDismissed] = useState(false)
  if (dismissed) return undefined
  return (
    <div class="notice problem save-notice" role="alert">
      <div>
        <p>
          <strong>{title}</strong> {text}
        </p>
        <div class="row">{children}</div>
      </div>
      <IconButton icon="close" label="Dismiss" quiet onClick={() => setDismissed(true)} />
    </div>
  )
}

/** Shows the autosave status. It also loads the styles for all the saved-mix components. */
export function SaveIndicator(): JSX.Element {
  const state = useConsole()
  const mixes = state.mixes.value!
  const { autosave } = mixes
  const button = useRef<HTMLButtonElement>(null)
  useStyles(button, styles)
  const saveState = autosave.state.value
  const failure = autosave.failure.value
  const progress = saveState === 'saving' ? autosave.copier.progress.value : undefined
  const statusText =
    progress === undefined ? STATUS_TEXT[saveState] : `Copying ${Math.floor(100 * progress)}%`
  const resumed = mixes.resumed.value
  useEffect(() => {
    if (resumed)
      state.showHint('Your earlier changes were restored. To start afresh, see Your mixes in the menu.')
  }, [state, resumed])
  const tooltip = progress === undefined ? 'Show your mixes' : 'Keep this page open until the audio is copied'
  return (
    <>
      <button
        ref={button}
        type="button"
        class="save-indicator"
        data-state={saveState}
        hidden={saveState === 'idle'}
        aria-label={statusText}
        title={failure ?? tooltip}
        onClick={() => state.open('mixes')}
      >
        <span>{statusText}</span>
      </button>
      {failure && isSecureContext && (
        <Notice title="This mix is not all saved" text={`${failure} You can still mix and export.`}>
          <button type="button" class="button" onClick={() => autosave.retry()}>
            Try again
          </button>
          <button type="button" class="button" onClick={() => state.open('mixes')}>
            Your mixes
          </button>
          <button type="button" class="button" onClick={() => saveBundle(state)}>
            Save a bundle
          </button>
        </Notice>
      )}
      {saveState === 'shared' && (
        <Notice title="This mix is open in another tab" text="If you change it here, it is saved as a copy.">
          <button
            type="button"
            class="button"
            onClick={() => mixes.takeOver().catch(reportFailure(state, 'Saved mixes'))}
          >
            Work on it here
          </button>
        </Notice>
      )}
    </>
  )
}
