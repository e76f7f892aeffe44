import { byId, type Clip, filesOf, type Mix } from '../mix.ts'
import { clipFault, type SourceShape } from '../plan/plan.ts'
import { padFault } from './pad-edits.ts'

/** The mix with other names for some of its files. All else is as it was. */
export function renameSources(mix: Mix, names: ReadonlyMap<string, string>): Mix {
  const renamed = <T extends Pick<Clip, 'src' | 'right'>>(player: T): T => {
    if (!filesOf(player).some((src) => names.has(src))) return player
    const [src, right] = filesOf(player).map((each) => names.get(each) ?? each)
    return { ...player, src, ...(right && { right }) }
  }
  return {
    ...mix,
    channels: byId([...mix.channels.values()].map((each) => ({ ...each, clips: each.clips.map(renamed) }))),
    pads: byId([...mix.pads.values()].map(renamed)),
  }
}

/** For each file that is at hand but cannot be played as the mix asks, the reason. */
export function sourceFaults(
  mix: Mix,
  sampleRate: number,
  shapeOf: (src: string) => SourceShape | undefined,
): Map<string, string> {
  const faults = new Map<string, string>()
  const check = (src: string, faultOf: (shape: SourceShape) => string | undefined): void => {
    const shape = shapeOf(src)
    const fault = shape && faultOf(shape)
    if (fault) faults.set(src, fault)
  }
  for (const clip of [...mix.channels.values()].flatMap(({ clips }) => clips))
    for (const src of filesOf(clip)) check(src, (shape) => clipFault(clip, shape))
  for (const { src } of mix.pads.values()) check(src, (shape) => padFault(shape, sampleRate))
  return faults
}
