import { LAYOUT } from '../mix/mix.ts'
import type { MonitorMode } from '../mix/parameters/parameters.ts'
import { binauralLayout, LAYOUTS, type LayoutName } from '../mix/spatial/layouts.ts'
import { useLocalDesk } from './local-desk-state.ts'
import { useValues } from './use-parameter.ts'

export interface Monitoring {
  readonly layout: LayoutName
  /** The mode that the user chose. A device with too few outputs gets a downmix instead. */
  readonly mode: MonitorMode
  /** What is actually heard: as a short label, and as a sentence. */
  readonly summary: string
  readonly explanation: string
}

export function useMonitoring(): Monitoring {
  const outputs = useLocalDesk().session.engine.outputs.value
  const [layout, mode] = useValues<string>([LAYOUT, 'monitor/mode']) as [LayoutName, MonitorMode]
  const count = LAYOUTS[layout].speakers.length
  const name = layout === 'stereo' ? 'Stereo' : layout
  const describe = (suffix: string, explanation: string): Monitoring => ({
    layout,
    mode,
    summary: name + suffix,
    explanation,
  })
  if (mode === 'binaural') {
    return describe(
      ' · Binaural',
      `You hear virtual ${binauralLayout(layout)} speakers, rendered with HRTFs. Use headphones.`,
    )
  }
  if (count === 2) return describe('', 'You hear the first two outputs.')
  if (mode === 'speakers' && count <= outputs) return describe('', `You hear ${count} separate outputs.`)
  const why = mode === 'speakers' ? `The device has ${outputs} outputs, so you` : 'You'
  return describe(' · Downmix', `${why} hear a stereo downmix. An export keeps all ${count} channels.`)
}
