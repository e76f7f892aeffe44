import { LAYOUT, layoutOf, type Mix } from '../../mix/mix.ts'
import { type Plan, Planner, type SourceShape } from '../../mix/plan.ts'
import { withValues } from '../../mix/values.ts'
import type { ExportSettings } from './export-settings.ts'

/** How the mix is being monitored has no bearing on the file. */
export async function planExport(
  mix: Mix,
  sampleRate: number,
  sources: ReadonlyMap<string, SourceShape>,
  { layout = layoutOf(mix), binaural }: ExportSettings,
): Promise<Plan> {
  const values = {
    [LAYOUT]: layout,
    'monitor/mode': binaural ? 'binaural' : 'speakers',
    'monitor/dim': false,
  }
  const automation = new Map([...mix.automation].filter(([address]) => !address.startsWith('monitor/')))
  const heard = { ...withValues(mix, Object.entries(values)), automation }
  const plan = new Planner().plan(heard, sampleRate, (src) => sources.get(src))
  if (!binaural) return plan
  const { earFilters } = await import('../hrtf/ear-filters.ts')
  return { ...plan, earFilters: earFilters(plan.layout, sampleRate) }
}

/** Gives each lane of each spatial channel a track of its own, after the speakers. */
export function withObjectTracks(plan: Plan): Plan {
  let { tracks } = plan
  const channels = plan.channels.map((channel) => {
    const address = `ch/${channel.id}/spatial`
    const spatial = plan.automation.get(address)?.values.includes(1) ?? plan.values.get(address)
    if (!spatial || !channel.clips.length || channel.output !== 'master') return channel
    const objectTrack = tracks
    tracks += channel.stereo ? 2 : 1
    return { ...channel, objectTrack }
  })
  return { ...plan, channels, tracks }
}
