import { useComputed } from '@preact/signals'
import type { ComponentType, JSX } from 'preact'
import { useState } from 'preact/hooks'
import { type DialogName, useConsole } from '../console-state.ts'
import { openDemo } from '../demo/open-demo.ts'
import { fileMenu } from '../file-actions.ts'
import { newInputChannel } from '../live/live-actions.ts'
import { MidiButton } from '../midi/midi-button.tsx'
import { newMix } from '../mixes/replace-mix.ts'
import { Icon } from '../parts/icon.tsx'
import { IconButton } from '../parts/icon-button.tsx'
import { Lazy } from '../parts/lazy.tsx'
import { Menu } from '../parts/menu.tsx'
import { NameEntry } from '../parts/name-entry.tsx'
import { RemoteButton } from '../remote/remote-button.tsx'
import { useMonitoring } from '../use-monitoring.ts'
import { TransportBar } from './transport-bar.tsx'

type Item = [label: string, run: () => void]

const loadSign = async (): Promise<ComponentType> => (await import('../mixes/start-saving.ts')).SaveSign

function MixName(): JSX.Element {
  const state = useConsole()
  const name = useComputed(() => state.session.mix.value.name || 'Untitled mix').value
  const [typing, setTyping] = useState(false)
  function done(name: string | undefined): void {
    setTyping(false)
    if (name) state.edit((mix) => ({ ...mix, name }))
  }
  if (typing) return <NameEntry label="Name of the mix" name={name} onDone={done} />
  return (
    <button type="button" class="mix-name clipped" title="Rename the mix" onClick={() => setTyping(true)}>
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
  const { session, preferences } = state
  const empty = session.playback.lengthSeconds.value === 0
  const pick = (): void => state.filePicker.current?.click()
  const show = (name: DialogName) => (): void => state.open(name)
  const saves = state.mixes.value !== undefined
  const items: Item[] = [
    ['New mix', () => newMix(state)],
    ...(saves ? [['Your mixes…', show('mixes')] satisfies Item] : []),
    ...fileMenu(state),
    ['Open the demo', () => openDemo(state)],
    ['Open the 3D demo', () => openDemo(state, true)],
    ['Audition files…', show('audition')],
    ['New input channel', () => newInputChannel(state)],
    ['Pads', () => state.show('pads')],
    ['Layout and monitoring…', show('output')],
    ['Phones and tablets…', show('remote')],
    ['Scenes', () => state.show('scenes')],
    ['Super knobs', () => state.show('knobs')],
    ['Load or paste a panel…', show('panel')],
    ['MIDI controllers…', show('midi')],
    ['MQTT broker…', show('broker')],
    [preferences.theme.value === 'dark' ? 'Light theme' : 'Dark theme', () => preferences.toggleTheme()],
    ['Shortcuts and gestures', show('help')],
    ['About Gangway', show('about')],
  ]
  return (
    <div class="top-bar">
      <div class="identity">
        <h1>Gangway</h1>
        <MixName />
        {!empty && <span class="rate">{session.sampleRate / 1000} kHz</span>}
        {saves && <Lazy load={loadSign} />}
      </div>
      <TransportBar />
      <div class="actions">
        <IconButton
          icon="undo"
          label="Undo"
          shortcut="Ctrl+Z"
          quiet
          disabled={!session.canUndo.value}
          onClick={() => session.undo()}
        />
        <IconButton
          icon="redo"
          label="Redo"
          shortcut="Ctrl+Shift+Z"
          quiet
          disabled={!session.canRedo.value}
          onClick={() => session.redo()}
        />
        <OutputButton />
        <MidiButton />
        <RemoteButton />
        <button type="button" class="button add-files" aria-label="Add files" onClick={pick}>
          <Icon name="add" />
          <span>Add files</span>
        </button>
        <button
          type="button"
          class="button primary"
          aria-disabled={empty}
          onClick={empty ? undefined : show('export')}
        >
          Export
        </button>
        <Menu label="Menu" face={<Icon name="menu" />}>
          {items.map(([label, run]) => (
            <button key={label} type="button" onClick={run}>
              {label}
            </button>
          ))}
          {state.galleryUrl && (
            <a href={state.galleryUrl} target="_blank" rel="noopener">
              Gallery of the controls
            </a>
          )}
        </Menu>
      </div>
    </div>
  )
}
