import { useComputed } from '@preact/signals'
import type { ComponentType, JSX } from 'preact'
import { useState } from 'preact/hooks'
import { useConsole } from '../console-state.ts'
import { MidiButton } from '../midi/midi-button.tsx'
import { Icon } from '../parts/icon.tsx'
import { IconButton } from '../parts/icon-button.tsx'
import { Lazy } from '../parts/lazy.tsx'
import { NameEntry } from '../parts/name-entry.tsx'
import { RemoteButton } from '../remote/remote-button.tsx'
import { useMonitoring } from '../use-monitoring.ts'
import { MainMenu } from './main-menu.tsx'
import { TransportBar } from './transport-bar.tsx'

const loadSaveIndicator = async (): Promise<ComponentType> =>
  (await import('../mixes/start-saving.ts')).SaveIndicator
const loadShowModeIndicator = async (): Promise<ComponentType> =>
  (await import('../show/show-mode-indicator.tsx')).ShowModeIndicator

function MixName(): JSX.Element {
  const state = useConsole()
  const name = useComputed(() => state.session.mix.value.name || 'Untitled mix').value
  const [typing, setTyping] = useState(false)
  function done(name: string | undefined): void {
    setTyping(false)
    if (name) state.edit((mix) => ({ ...mix, name }))
  }
  if (state.showMode.value) return <span class="mix-name truncated">{name}</span>
  if (typing) return <NameEntry label="Name of the mix" name={name} onDone={done} />
  return (
    <button type="button" class="mix-name truncated" title="Rename the mix" onClick={() => setTyping(true)}>
      {name}
    </button>
  )
}

function OutputButton(): JSX.Element {
  const state = useConsole()
  const { summary, explanation } = useMonitoring()
  return (
    <button
      type="button"
      class="button output-button"
      aria-label={`Output: ${summary}`}
      title={explanation}
      onClick={() => state.open('output')}
    >
      {summary}
    </button>
  )
}

export function TopBar(): JSX.Element {
  const state = useConsole()
  const { session } = state
  const empty = session.transport.lengthSeconds.value === 0
  const pick = (): void => state.filePicker.current?.click()
  const autosaves = state.mixes.value !== undefined
  const showMode = state.showMode.value
  const canAdd = state.canImport.value && !showMode
  return (
    <div class="top-bar">
      <div class="identity">
        <h1>Gangway</h1>
        <MixName />
        {!empty && <span class="rate">{session.sampleRate / 1000} kHz</span>}
        {autosaves && <Lazy load={loadSaveIndicator} />}
      </div>
      <TransportBar />
      <div class="actions">
        <IconButton
          icon="undo"
          label="Undo"
          shortcut="Ctrl+Z"
          quiet
          disabled={!state.canStepHistory('undo')}
          onClick={() => state.step('undo')}
        />
        <IconButton
          icon="redo"
          label="Redo"
          shortcut="Ctrl+Shift+Z"
          quiet
          disabled={!state.canStepHistory('redo')}
          onClick={() => state.step('redo')}
        />
        <OutputButton />
        <MidiButton />
        <RemoteButton />
        {showMode && <Lazy load={loadShowModeIndicator} />}
        {canAdd && (
          <button type="button" class="button add-files" aria-label="Add files" onClick={pick}>
            <Icon name="add" />
            <span>Add files</span>
          </button>
        )}
        {state.canExport.value && !showMode && (
          <button
            type="button"
            class="button primary"
            aria-disabled={empty}
            onClick={empty ? undefined : () => state.open('export')}
          >
            Export
          </button>
        )}
        <MainMenu />
      </div>
    </div>
  )
}
