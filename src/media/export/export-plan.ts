import { LAYOUT, layoutOf, type Mix } from '../../mix/mix.ts'
import { withLanes, withValues } from '../../mix/parameters/values.ts'
import type { Plan } from '../../mix/plan/plan.ts'
import { planMix } from '../../mix/plan/planner.ts'
import type { SourceShape } from '../../mix/plan/source-shape.ts'
import { isSpatial } from '../adm/object-path.ts'
import type { ExportSettings } from './export-settings.ts'

const LIMITER_ON = 'master/limiter/on'

export function isLimited({ automation, values }: Mix): boolean {
  return automation.get(LIMITER_ON)?.some(([, on]) => on) ?? values.get(LIMITER_ON) === true
}

export function withoutLimiter(mix: Mix): Mix {
  return withLanes(withValues(mix, [[LIMITER_ON, false]]), [[LIMITER_ON, undefined]])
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
  const exportMix = withLanes(withValues(mix, Object.entries(values)), [['monitor/dim', undefined]])
  const plan = planMix(exportMix, sampleRate, (src) => sources.get(src))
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
