import type { JSX } from 'preact'
import { FORMAT_NAMES, FORMATS, type FormatName } from '../../media/encode/formats.ts'
import { type ExportSettings, layoutError } from '../../media/export/export-settings.ts'
import { stemsOf } from '../../media/export/stems.ts'
import type { WavBits } from '../../media/wav/wav-writer.ts'
import { layoutOf, type Mix } from '../../mix/mix.ts'
import { formatSigned } from '../../mix/scales/quantity.ts'
import { LAYOUTS, type LayoutName } from '../../mix/spatial/layouts.ts'
import { useDesk } from '../desk-state.ts'
import { type Choice, Choices } from '../parts/choices.tsx'
import { formatTime } from '../time-text.ts'
import { useValues } from '../use-parameter.ts'

type Kind = 'speakers' | 'stereo' | 'binaural' | 'adm'

const FORMAT_USES: Readonly<Record<FormatName, string>> = {
  wav: 'Lossless; every program opens it',
  flac: 'Lossless, and smaller',
  mp3: 'Small; plays everywhere',
  opus: 'Smallest; for the web',
}

const FORMAT_CHOICES = FORMAT_NAMES.map((value) => ({
  value,
  label: FORMATS[value].label,
  use: FORMAT_USES[value],
}))

const DEPTHS: readonly Choice<WavBits>[] = [
  { value: 16, label: '16-bit', use: 'Dithered, for CD and sharing' },
  { value: 24, label: '24-bit', use: 'For mastering and most uses' },
  { value: '32f', label: '32-bit float', use: 'The engine’s own samples; cannot clip' },
]

const STREAMING_LUFS = -14

/** The kinds of export that this file format supports. */
function kindsFor(layout: LayoutName, format: FormatName): Choice<Kind>[] {
  const count = LAYOUTS[layout].speakers.length
  const speakers = {
    value: 'speakers',
    label: layout,
    use: `${count} channels, one for each speaker`,
  } as const
  const adm = { value: 'adm', label: 'ADM', use: 'A BW64 master; spatial channels are objects' } as const
  return [
    ...(count > 2 && !layoutError(format, layout) ? [speakers] : []),
    { value: 'stereo', label: 'Stereo', use: 'For two speakers' },
    { value: 'binaural', label: 'Binaural', use: 'All round the listener, on headphones' },
    ...(format === 'wav' ? [adm] : []),
  ]
}

function depthsFor({ format = 'wav', adm }: ExportSettings): Choice<WavBits>[] {
  return DEPTHS.filter(({ value }) => FORMATS[format].depths.includes(value) && !(adm && value === '32f'))
}

/** Drops the choices that the format and kind rule out. */
function fitted(settings: ExportSettings, layout: LayoutName): ExportSettings {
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

interface OptionProps {
  checked: boolean
  disabled?: boolean
  onChange(checked: boolean): void
  children: string
}

function Option({ checked, disabled, onChange, children }: OptionProps): JSX.Element {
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
      <Option checked={on === true} onChange={(next) => state.write({ [LIMITER]: next })}>
        {`Hold the peaks at ${formatSigned(ceilingDb!, 1)} dBTP with the master’s limiter`}
      </Option>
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
  const change = (part: ExportSettings): void => onChange(fitted({ ...settings, ...part }, layout))
  const choose = (next: Kind): void =>
    change({
      layout: next === 'stereo' ? next : undefined,
      binaural: next === 'binaural',
      adm: next === 'adm',
    })
  return (
    <fieldset class="form choices-across" aria-label="Settings" disabled={disabled}>
      <Choices
        label="Format"
        choices={FORMAT_CHOICES}
        value={format}
        onChange={(value) => change({ format: value })}
      />
      <Choices label="Channels" choices={kindsFor(layout, format)} value={kind} onChange={choose} />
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
        <Choices
          label="Bit depth"
          choices={depthsFor(settings)}
          value={bits}
          onChange={(value) => change({ bits: value })}
        />
      )}
      {loop && (
        <div class="field">
          <Option
            checked={settings.from !== undefined}
            onChange={(on) => change({ from: on ? loop.from : undefined, to: on ? loop.to : undefined })}
          >
            {`Only the loop range, ${formatTime(loop.from, 1)} to ${formatTime(loop.to, 1)}`}
          </Option>
        </div>
      )}
      <div class="field">
        <Option checked={stems} disabled={adm} onChange={(on) => change({ stems: on })}>
          {`Stems: ${stemCount} ${stemCount === 1 ? 'file' : 'files'} in a zip`}
        </Option>
      </div>
      <div class="field">
        <Option
          checked={lufs !== undefined}
          onChange={(on) => change({ lufs: on ? STREAMING_LUFS : undefined })}
        >
          Normalise to
        </Option>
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
