import { LAYOUT, layoutOf, type Mix } from '../../mix/mix.ts'
import { withValues } from '../../mix/parameters/values.ts'
import { type Plan, Planner, type SourceShape } from '../../mix/plan/plan.ts'
import { isSpatial } from '../adm/object-path.ts'
import type { ExportSettings } from './export-settings.ts'

const LIMITER_ON = 'master/limiter/on'

export function isLimited({ automation, values }: Mix): boolean {
  return automation.get(LIMITER_ON)?.some(([, on]) => on) ?? values.get(LIMITER_ON) === true
}

export function withoutLimiter(mix: Mix): Mix {
  const others = <T>(map: ReadonlyMap<string, T>): Map<string, T> =>
    new Map([...map].filter(([address]) => address !== LIMITER_ON))
  return { ...mix, values: others(mix.values), automation: others(mix.automation) }
}

/** Plans a mix for export. Monitor settings are overridden, so that they do not affect the file. */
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
  const exportMix = { ...withValues(mix, Object.entries(values)), automation }
  const plan = new Planner().plan(exportMix, sampleRate, (src) => sources.get(src))
  if (!binaural) return plan
  const { earFilters } = await import('../hrtf/ear-filters.ts')
  return { ...plan, earFilters: earFilters(plan.layout, sampleRate) }
}

/** For ADM, gives each plane of each spatial channel its own output track, after the speakers' tracks. */
export function withObjectTracks(plan: Plan): Plan {
  let { tracks } = plan
  const channels = plan.channels.map((channel) => {
    if (!isSpatial(plan, channel) || channel.output !== 'master') return channel
    const objectTrack = tracks
    tracks += channel.stereo ? 2 : 1
    return { ...channel, objectTrack }
  })
  return { ...plan, channels, tracks }
}
