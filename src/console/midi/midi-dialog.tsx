import type { JSX } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import type { MidiControl } from '../../control/midi/midi-control.ts'
import { reasonOf } from '../../mixer/problems.ts'
import { type ConsoleState, useConsole } from '../console-state.ts'
import { Dialog } from '../dialogs/dialog.tsx'
import { useStyles } from '../parts/use-styles.ts'
import { MappingList } from './mapping-list.tsx'
import styles from './midi.css?inline'

function connect(state: ConsoleState): void {
  state.midi.connect().catch((error: unknown) => state.showHint(reasonOf(error)))
}

function Status({ control }: { control: MidiControl }): JSX.Element {
  const state = useConsole()
  const status = control.status.value
  const names = control.ports.names.value
  if (status.state === 'failed') {
    return (
      <div class="notice problem" role="alert">
        <p>{status.reason}</p>
        {'requestMIDIAccess' in navigator && (
          <button type="button" class="button" onClick={() => connect(state)}>
            Try again
          </button>
        )}
      </div>
    )
  }
  const waiting =
    status.state === 'on'
      ? 'No controller is connected. Plug one in, and it appears here.'
      : 'Waiting for the browser to allow MIDI…'
  return (
    <p class="midi-ports" role="status">
      {names.length ? names.map((name) => <span key={name}>{name}</span>) : waiting}
    </p>
  )
}

function Mackie({ control }: { control: MidiControl }): JSX.Element {
  const state = useConsole()
  const { mackiePort } = state.preferences
  const chosen = mackiePort.value
  const names = control.ports.names.value
  const status = control.status.value
  function choose(port: string): void {
    mackiePort.value = port
    connect(state)
  }
  return (
    <div class="midi-heading">
      <div>
        <h3>Mackie Control</h3>
        <p>
          {chosen && status.state === 'on' && !status.sysex
            ? 'Its display stays blank until the browser allows SysEx. All else works.'
            : 'Faders, pots, buttons, meters and names, with nothing to map.'}
        </p>
      </div>
      <select
        aria-label="Mackie Control port"
        value={chosen}
        onChange={(event) => choose(event.currentTarget.value)}
      >
        <option value="">None</option>
        {names.map((name) => (
          <option key={name} value={name}>
            {name}
          </option>
        ))}
        {chosen && !names.includes(chosen) && <option value={chosen}>{chosen} (not connected)</option>}
      </select>
    </div>
  )
}

function Mappings({ control }: { control: MidiControl }): JSX.Element {
  const state = useConsole()
  const locked = state.showMode.value
  const ready = control.status.value.state === 'on' && !locked
  function learn(): void {
    state.dialog.value = undefined
    control.learner.setActive(true)
  }
  return (
    <>
      <div class="midi-heading">
        <div>
          <h3>Mappings</h3>
          <p>
            Any knob, fader or button, on any parameter.{' '}
            {locked ? 'Locked in show mode.' : 'Saved with the mix.'}
          </p>
        </div>
        <button
          type="button"
          class="button primary"
          aria-disabled={!ready}
          onClick={ready ? learn : undefined}
        >
          Learn
        </button>
      </div>
      <fieldset disabled={locked}>
        <MappingList control={control} />
      </fieldset>
    </>
  )
}

export function MidiDialog(): JSX.Element {
  const state = useConsole()
  const root = useRef<HTMLDivElement>(null)
  const control = state.midi.control.value
  useStyles(root, styles)
  useEffect(() => {
    state.midi.control.peek()?.learner.setActive(false)
    connect(state)
  }, [state])
  return (
    <Dialog title="MIDI" class="midi-dialog">
      <div ref={root} class="form">
        {control && (
          <>
            <Status control={control} />
            <Mackie control={control} />
            <Mappings control={control} />
          </>
        )}
      </div>
    </Dialog>
  )
}
