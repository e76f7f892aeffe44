import type { JSX } from 'preact'
import { FORMAT_NAMES, FORMATS, type FormatName } from '../../media/encode/formats.ts'
import { type ExportSettings, layoutError } from '../../media/export/export-settings.ts'
import { stemsOf } from '../../media/export/stems.ts'
import type { WavBits } from '../../media/wav/wav-writer.ts'
import { layoutOf, type Mix } from '../../mix/mix.ts'
import { formatSigned } from '../../mix/scales/quantity.ts'
import { LAYOUTS, type LayoutName } from '../../mix/spatial/layouts.ts'
import { useDesk } from '../desk-state.ts'
import { type Choice, RadioGroup } from '../parts/radio-group.tsx'
import { formatTime } from '../time-text.ts'
import { useValues } from '../use-parameter.ts'

type ExportKind = 'speakers' | 'stereo' | 'binaural' | 'adm'

const FORMAT_DESCRIPTIONS: Readonly<Record<FormatName, string>> = {
  wav: 'Lossless; every program opens it',
  flac: 'Lossless, and smaller',
  mp3: 'Small; plays everywhere',
  opus: 'Smallest; for the web',
}

const FORMAT_CHOICES = FORMAT_NAMES.map((value) => ({
  value,
  label: FORMATS[value].label,
  description: FORMAT_DESCRIPTIONS[value],
}))

const DEPTHS: readonly Choice<WavBits>[] = [
  { value: 16, label: '16-bit', description: 'Dithered, for CD and sharing' },
  { value: 24, label: '24-bit', description: 'For mastering and most uses' },
  { value: '32f', label: '32-bit float', description: 'The engine’s own samples; cannot clip' },
]

const STREAMING_LUFS = -14

/** The kinds of export that this file format supports. */
function kindsFor(layout: LayoutName, format: FormatName): Choice<ExportKind>[] {
  const count = LAYOUTS[layout].speakers.length
  const speakers = {
    value: 'speakers',
    label: layout,
    description: `${count} channels, one for each speaker`,
  } as const
  const adm = {
    value: 'adm',
    label: 'ADM',
    description: 'A BW64 master; spatial channels are objects',
  } as const
  return [
    ...(count > 2 && !layoutError(format, layout) ? [speakers] : []),
    { value: 'stereo', label: 'Stereo', description: 'For two speakers' },
    { value: 'binaural', label: 'Binaural', description: 'All round the listener, on headphones' },
    ...(format === 'wav' ? [adm] : []),
  ]
}

function depthsFor({ format = 'wav', adm }: ExportSettings): Choice<WavBits>[] {
  return DEPTHS.filter(({ value }) => FORMATS[format].depths.includes(value) && !(adm && value === '32f'))
}

/** Drops the choices that the format and kind rule out. */
function withValidChoices(settings: ExportSettings, layout: LayoutName): ExportSettings {
  const { format = 'wav', bits, kbps, binaural, stems } = settings
  const adm = settings.adm && format === 'wav'
  return {
    ...settings,
    adm,
    stems: stems && !adm,
    bits: depthsFor({ format, adm }).find(({ value }) => value === bits)?.value,
    kbps: FORMATS[format].kbpsChoices.find((each) => each === kbps),
    layout: !binaural && layoutError(format, layout) ? 'stereo' : settings.layout,
  }
}

interface CheckboxProps {
  checked: boolean
  disabled?: boolean
  onChange(checked: boolean): void
  children: string
}

function Checkbox({ checked, disabled, onChange, children }: CheckboxProps): JSX.Element {
  return (
    <label>
      <input
        type="checkbox"
        checked={checked}
        disabled={disabled}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />{' '}
      {children}
    </label>
  )
}

export const LIMITER = 'master/limiter/on'

/** Stems and objects are taken before the limiter, and a binaural render is made after it. */
export function canLimit({ stems, adm, binaural }: ExportSettings): boolean {
  return !stems && !adm && !binaural
}

/** Offered with normalising: on most music, gain alone would clip the peaks before reaching a streaming loudness. */
function LimiterOption(): JSX.Element {
  const state = useDesk()
  const [on] = useValues<boolean>([LIMITER])
  const [ceilingDb] = useValues<number>(['master/limiter/ceiling'])
  return (
    <div class="field">
      <Checkbox checked={on === true} onChange={(next) => state.write({ [LIMITER]: next })}>
        {`Hold the peaks at ${formatSigned(ceilingDb!, 1)} dBTP with the master’s limiter`}
      </Checkbox>
    </div>
  )
}

export interface ExportFormProps {
  mix: Mix
  settings: ExportSettings
  disabled: boolean
  onChange(settings: ExportSettings): void
}

export function ExportForm({ mix, settings, disabled, onChange }: ExportFormProps): JSX.Element {
  const { format = 'wav', bits = 24, binaural, adm, stems = false, lufs } = settings
  const { kbpsChoices, defaultKbps } = FORMATS[format]
  const { loop } = mix
  const stemCount = stemsOf(mix).length
  const layout = layoutOf(mix)
  const onSpeakers = (settings.layout ?? layout) === 'stereo' ? 'stereo' : 'speakers'
  const kind = adm ? 'adm' : binaural ? 'binaural' : onSpeakers
  const change = (part: ExportSettings): void => onChange(withValidChoices({ ...settings, ...part }, layout))
  const choose = (next: ExportKind): void =>
    change({
      layout: next === 'stereo' ? next : undefined,
      binaural: next === 'binaural',
      adm: next === 'adm',
    })
  return (
    <fieldset class="form choices-across" aria-label="Settings" disabled={disabled}>
      <RadioGroup
        label="Format"
        choices={FORMAT_CHOICES}
        value={format}
        onChange={(value) => change({ format: value })}
      />
      <RadioGroup label="Channels" choices={kindsFor(layout, format)} value={kind} onChange={choose} />
      {kbpsChoices.length ? (
        <label class="field">
          Bit rate
          <select
            value={settings.kbps ?? defaultKbps}
            onChange={(event) => change({ kbps: Number(event.currentTarget.value) })}
          >
            {kbpsChoices.map((kbps) => (
              <option key={kbps} value={kbps}>
                {kbps} kbit/s{kbps === defaultKbps ? ', for most music' : ''}
              </option>
            ))}
          </select>
        </label>
      ) : (
        <RadioGroup
          label="Bit depth"
          choices={depthsFor(settings)}
          value={bits}
          onChange={(value) => change({ bits: value })}
        />
      )}
      {loop && (
        <div class="field">
          <Checkbox
            checked={settings.from !== undefined}
            onChange={(on) => change({ from: on ? loop.from : undefined, to: on ? loop.to : undefined })}
          >
            {`Only the loop range, ${formatTime(loop.from, 1)} to ${formatTime(loop.to, 1)}`}
          </Checkbox>
        </div>
      )}
      <div class="field">
        <Checkbox checked={stems} disabled={adm} onChange={(on) => change({ stems: on })}>
          {`Stems: ${stemCount} ${stemCount === 1 ? 'file' : 'files'} in a zip`}
        </Checkbox>
      </div>
      <div class="field">
        <Checkbox
          checked={lufs !== undefined}
          onChange={(on) => change({ lufs: on ? STREAMING_LUFS : undefined })}
        >
          Normalise to
        </Checkbox>
        <input
          type="number"
          aria-label="Target loudness"
          min={-70}
          max={0}
          step={0.5}
          disabled={lufs === undefined}
          value={lufs ?? STREAMING_LUFS}
          onChange={(event) => change({ lufs: event.currentTarget.valueAsNumber })}
        />
        <span>LUFS: −14 to stream, −23 to broadcast</span>
      </div>
      {lufs !== undefined && canLimit(settings) && <LimiterOption />}
    </fieldset>
  )
}
