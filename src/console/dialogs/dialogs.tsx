import type { ComponentType, JSX } from 'preact'
import { type Confirmation, type DialogName, useConsole } from '../console-state.ts'
import { saveBundle } from '../file-actions.ts'
import { Lazy } from '../parts/lazy.tsx'
import { Dialog } from './dialog.tsx'

const DIALOGS: Record<DialogName, () => Promise<ComponentType>> = {
  about: async () => (await import('./about-dialog.tsx')).AboutDialog,
  audition: async () => (await import('../live/audition-dialog.tsx')).AuditionDialog,
  broker: async () => (await import('../mqtt/broker-dialog.tsx')).BrokerDialog,
  export: async () => (await import('./export-dialog.tsx')).ExportDialog,
  help: async () => (await import('./help-dialog.tsx')).HelpDialog,
  midi: async () => (await import('../midi/midi-dialog.tsx')).MidiDialog,
  mixes: async () => (await import('../mixes/mixes-dialog.tsx')).MixesDialog,
  output: async () => (await import('./output-dialog.tsx')).OutputDialog,
  panel: async () => (await import('../panel/panel-dialog.tsx')).PanelDialog,
  remote: async () => (await import('../remote/remote-dialog.tsx')).RemoteDialog,
}

function ConfirmDialog({ action, proceed }: Confirmation): JSX.Element {
  const state = useConsole()
  function confirm(): void {
    state.dialog.value = undefined
    proceed()
  }
  return (
    <Dialog title={`${action}?`}>
      <p>This closes the mix that is open, and undo cannot bring it back. Save a bundle first to keep it.</p>
      <div class="row">
        {state.canExport.value && (
          <button type="button" class="button" onClick={() => saveBundle(state)}>
            Save a bundle
          </button>
        )}
        <button type="button" class="button primary" onClick={confirm}>
          Close it and go on
        </button>
      </div>
    </Dialog>
  )
}

export function Dialogs(): JSX.Element | undefined {
  const dialog = useConsole().dialog.value
  if (typeof dialog === 'string') return <Lazy load={DIALOGS[dialog]} />
  return dialog && <ConfirmDialog {...dialog} />
}
