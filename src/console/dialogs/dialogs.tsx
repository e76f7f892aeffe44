import type { JSX } from 'preact'
import { type Confirmation, useConsole } from '../console-state.ts'
import { saveMixFile } from '../file-actions.ts'
import { AboutDialog } from './about-dialog.tsx'
import { Dialog } from './dialog.tsx'
import { ExportDialog } from './export-dialog.tsx'

function ConfirmDialog({ action, proceed }: Confirmation): JSX.Element {
  const state = useConsole()
  function confirm(): void {
    state.dialog.value = undefined
    proceed()
  }
  return (
    <Dialog title={`${action}?`}>
      <p>
        This closes the mix that is open, and undo cannot bring it back. Save its mix file first to keep it.
      </p>
      <div class="row">
        <button type="button" class="button" onClick={() => saveMixFile(state)}>
          Save the mix file
        </button>
        <button type="button" class="button primary" onClick={confirm}>
          Close it and go on
        </button>
      </div>
    </Dialog>
  )
}

export function Dialogs(): JSX.Element | undefined {
  const dialog = useConsole().dialog.value
  if (dialog === 'export') return <ExportDialog />
  if (dialog === 'about') return <AboutDialog />
  return dialog && <ConfirmDialog {...dialog} />
}
