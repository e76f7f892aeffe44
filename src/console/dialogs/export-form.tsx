import type { JSX } from 'preact'
import type { ExportSettings } from '../../media/export/export-settings.ts'
import type { WavBits } from '../../media/wav/wav-writer.ts'
import { LAYOUTS, type LayoutName } from '../../mix/layouts.ts'
import { type Choice, Choices } from '../parts/choices.tsx'

type Kind = 'speakers' | 'stereo' | 'binaural' | 'adm'

const DEPTHS: readonly Choice<WavBits>[] = [
  { value: 16, label: '16-bit', use: 'Dithered, for CD and sharing' },
  { value: 24, label: '24-bit', use: 'For mastering and most uses' },
  { value: '32f', label: '32-bit float', use: 'The engine’s own samples; cannot clip' },
]

const STREAMING_LUFS = -14

function kindsFor(layout: LayoutName): Choice<Kind>[] {
  const count = LAYOUTS[layout].speakers.length
  return [
    ...(count > 2
      ? [{ value: 'speakers' as const, label: layout, use: `${count} channels, one for each speaker` }]
      : []),
    { value: 'stereo', label: 'Stereo', use: 'For two speakers' },
    { value: 'binaural', label: 'Binaural', use: 'All round the listener, on headphones' },
    { value: 'adm', label: 'ADM', use: 'A BW64 master; spatial channels are objects' },
  ]
}

export interface ExportFormProps {
  /** The mix's own. */
  layout: LayoutName
  settings: ExportSettings
  disabled: boolean
  onChange(settings: ExportSettings): void
}

export function ExportForm({ layout, settings, disabled, onChange }: ExportFormProps): JSX.Element {
  const { bits = 24, binaural, adm, lufs } = settings
  const kind = adm
    ? 'adm'
    : binaural
      ? 'binaural'
      : (settings.layout ?? layout) === 'stereo'
        ? 'stereo'
        : 'speakers'
  const change = (part: ExportSettings): void => onChange({ ...settings, ...part })
  const choose = (next: Kind): void =>
    change({
      layout: next === 'stereo' ? next : undefined,
      binaural: next === 'binaural',
      adm: next === 'adm',
      bits: next === 'adm' && bits === '32f' ? 24 : bits,
    })
  return (
    <fieldset class="form" aria-label="Settings" disabled={disabled}>
      <Choices label="Channels" choices={kindsFor(layout)} value={kind} onChange={choose} />
      <Choices
        label="Bit depth"
        choices={adm ? DEPTHS.slice(0, 2) : DEPTHS}
        value={bits}
        onChange={(value) => change({ bits: value })}
      />
      <div class="field">
        <label>
          <input
            type="checkbox"
            checked={lufs !== undefined}
            onChange={(event) => change({ lufs: event.currentTarget.checked ? STREAMING_LUFS : undefined })}
          />{' '}
          Normalise to
        </label>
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
    </fieldset>
  )
}
