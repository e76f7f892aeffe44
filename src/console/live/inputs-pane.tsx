import type { JSX } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import { type Device, listDevices } from '../../audio/devices.ts'
import { RECORDING, setInput } from '../../mix/edits/input-edits.ts'
import { type Channel, nameOf } from '../../mix/mix.ts'
import { addressOf } from '../../mix/parameters/builders.ts'
import { Readout } from '../../widgets/index.ts'
import { useConsole } from '../console-state.ts'
import { StripMeter } from '../desk/strip-parts.tsx'
import { saveAs } from '../file-actions.ts'
import { useStyles } from '../parts/use-styles.ts'
import { useParameter, useValues } from '../use-parameter.ts'
import { AddCardTile, Cards } from './cards.tsx'
import styles from './live.css?inline'
import { newInputChannel } from './live-actions.ts'

/** The inputs that a device offers: each channel as mono, and then each stereo pair. */
function choicesOf(count: number): number[][] {
  const singles = Array.from({ length: count }, (_, channel) => [channel])
  return [...singles, ...Array.from({ length: count >> 1 }, (_, pair) => [2 * pair, 2 * pair + 1])]
}

function textOf(input: readonly number[]): string {
  return `${input.length > 1 ? 'Stereo' : 'Mono'} ${input.map((channel) => channel + 1).join('–')}`
}

function InputCard({ channel, recording }: { channel: Channel; recording: boolean }): JSX.Element {
  const state = useConsole()
  const { id } = channel
  const input = channel.input!
  const name = nameOf(channel)
  const [armed, monitored] = useValues<boolean>([addressOf('ch', id, 'arm'), addressOf('ch', id, 'monitor')])
  const choices = choicesOf(state.session.input.channelCount.value)
  const unavailable = input.some((each) => each >= state.session.input.channelCount.value)
  const listed = choices.some((choice) => choice.join() === input.join())
  function setSwitch(parameter: 'arm' | 'monitor', on: boolean): void {
    state.write({ [addressOf('ch', id, parameter)]: on })
    if (on) void state.session.input.open()
  }
  return (
    <fieldset class="card input-card" aria-label={`${name} input`}>
      <strong class="card-name truncated">{name}</strong>
      <select
        aria-label={`${name} source`}
        value={input.join()}
        disabled={recording || state.showMode.value}
        onChange={({ currentTarget }) =>
          state.edit((mix) => setInput(mix, id, currentTarget.value.split(',').map(Number)))
        }
      >
        {!listed && (
          <option value={input.join()}>
            {textOf(input)}
            {unavailable && ': not on this device'}
          </option>
        )}
        {choices.map((choice) => (
          <option key={choice.join()} value={choice.join()}>
            {textOf(choice)}
          </option>
        ))}
      </select>
      <button
        type="button"
        class={`button ${armed ? 'armed' : ''}`}
        aria-label={`${name} arm`}
        aria-pressed={armed}
        aria-disabled={recording}
        onClick={() => recording || setSwitch('arm', !armed)}
      >
        Arm
      </button>
      <button
        type="button"
        class={`button ${monitored ? 'primary' : ''}`}
        aria-label={`${name} monitor`}
        aria-pressed={monitored}
        title="Hear it through its channel. Wear headphones: speakers may cause feedback."
        onClick={() => setSwitch('monitor', !monitored)}
      >
        Monitor
      </button>
      <StripMeter source={`input/${input.join()}`} name={`${name} input`} bars={input.length} />
    </fieldset>
  )
}

function DeviceRow({ recording }: { recording: boolean }): JSX.Element {
  const state = useConsole()
  const { input } = state.session
  const stream = input.stream.value
  const [devices, setDevices] = useState<readonly Device[]>([])
  const offset = useParameter('input/offset', 'Input')
  useEffect(() => {
    const list = (): void => void listDevices('audioinput', false).then(setDevices, () => setDevices([]))
    list()
    navigator.mediaDevices?.addEventListener('devicechange', list)
    return () => navigator.mediaDevices?.removeEventListener('devicechange', list)
  }, [stream])
  const deviceId = input.deviceId.value
  return (
    <div class="live-row">
      <select
        aria-label="Input device"
        value={deviceId}
        disabled={recording}
        onChange={({ currentTarget }) => input.open(currentTarget.value)}
      >
        <option value="">The system’s default input</option>
        {deviceId && !devices.some(({ id }) => id === deviceId) && (
          <option value={deviceId}>A disconnected device</option>
        )}
        {devices.map(({ id, label }) => (
          <option key={id} value={id}>
            {label}
          </option>
        ))}
      </select>
      <button
        type="button"
        class={`button ${stream ? '' : 'primary'}`}
        aria-disabled={recording}
        onClick={() => recording || (stream ? input.close() : input.open())}
      >
        {stream ? 'Close the input' : 'Open the input'}
      </button>
      <span title="Added to the latency that the browser reports. Raise it if takes land late.">Offset</span>
      <Readout {...offset} />
    </div>
  )
}

function Takes(): JSX.Element | undefined {
  const { recorder, mixes } = useConsole()
  const takes = recorder.takes.value
  const autosaved = mixes.value && !mixes.value.autosave.failure.value
  if (!takes.length) return undefined
  return (
    <div class="live-row">
      <span>
        {autosaved
          ? 'Takes are saved with the mix. To download one:'
          : 'Takes last only until this page closes. Save them beside the mix file:'}
      </span>
      {takes.map((take) => (
        <button key={take} type="button" class="button" onClick={() => saveAs(take, take.name)}>
          Save {take.name}
        </button>
      ))}
    </div>
  )
}

export function InputsPane(): JSX.Element {
  const state = useConsole()
  const root = useRef<HTMLDivElement>(null)
  const [recording = false] = useValues<boolean>([RECORDING])
  const channels = [...state.channels.value.values()].filter(({ input }) => input)
  useStyles(root, styles)
  return (
    <div ref={root} class="live-pane">
      {channels.length > 0 && <DeviceRow recording={recording} />}
      <Cards>
        {channels.map((channel) => (
          <InputCard key={channel.id} channel={channel} recording={recording} />
        ))}
        <AddCardTile
          action="Add an input channel"
          isOnlyTile={!channels.length}
          onAdd={() => newInputChannel(state)}
        >
          Arm a channel, and press R to record from the playhead.
        </AddCardTile>
      </Cards>
      <Takes />
    </div>
  )
}
