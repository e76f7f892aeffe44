import type { JSX } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { canChooseDevice, type Device, listDevices } from '../../audio/devices.ts'
import { LAYOUT } from '../../mix/mix.ts'
import type { MonitorMode } from '../../mix/parameters/parameters.ts'
import { LAYOUT_NAMES, LAYOUTS } from '../../mix/spatial/layouts.ts'
import { reasonOf } from '../../mixer/problems.ts'
import { useConsole } from '../console-state.ts'
import { GeneratorControls } from '../live/generator-controls.tsx'
import { RadioGroup } from '../parts/radio-group.tsx'
import { SegmentedControl } from '../parts/segmented-control.tsx'
import { useMonitoring } from '../use-monitoring.ts'
import { Dialog } from './dialog.tsx'

const MODES: readonly { value: MonitorMode; label: string; description: string }[] = [
  { value: 'speakers', label: 'Speakers', description: 'Each to its own output, if the device has enough' },
  { value: 'downmix', label: 'Downmix', description: 'Folded down to stereo, without the LFE' },
  { value: 'binaural', label: 'Binaural', description: 'All round you, on headphones' },
]

function DeviceChoice(): JSX.Element {
  const { engine } = useConsole().session
  const [devices, setDevices] = useState<readonly Device[]>([])
  const [failure, setFailure] = useState<string>()
  const list = (ask: boolean): void =>
    void listDevices('audiooutput', ask).then(setDevices, (error) => setFailure(reasonOf(error)))
  useEffect(() => list(false), [])
  return (
    <>
      <div class="field">
        <label for="device">Device</label>
        <select
          id="device"
          value={engine.deviceId.value}
          onChange={(event) => engine.setDevice(event.currentTarget.value)}
        >
          <option value="">The system’s default</option>
          {devices.map(({ id, label }) => (
            <option key={id} value={id}>
              {label}
            </option>
          ))}
        </select>
        {!devices.length && (
          <button
            type="button"
            class="button"
            title="The browser names devices only once the microphone is allowed"
            onClick={() => list(true)}
          >
            Find others…
          </button>
        )}
      </div>
      {failure && (
        <p class="notice problem" role="alert">
          {failure}
        </p>
      )}
    </>
  )
}

export function OutputDialog(): JSX.Element {
  const state = useConsole()
  const { layout, mode, explanation } = useMonitoring()
  return (
    <Dialog title="Output" class="medium">
      <h3>Mix for</h3>
      <SegmentedControl
        label="Layout"
        choices={LAYOUT_NAMES.map((name) => [name, name === 'stereo' ? 'Stereo' : name] as const)}
        value={layout}
        onChange={(name) => state.write({ [LAYOUT]: name })}
      />
      <p>In this order: {LAYOUTS[layout].speakers.map(({ label }) => label).join(', ')}.</p>
      <h3>Listen on</h3>
      <RadioGroup
        label="Monitor"
        choices={MODES}
        value={mode}
        onChange={(value) => state.write({ 'monitor/mode': value })}
      />
      <p role="status">{explanation}</p>
      {canChooseDevice() && !state.session.hostContext && <DeviceChoice />}
      <GeneratorControls />
    </Dialog>
  )
}
