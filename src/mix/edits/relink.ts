import { type Clip, filesOf, type Mix } from '../mix.ts'
import { clipSourceError, padSourceError, type SourceShape } from '../plan/source-shape.ts'
import { mapClips } from './map-clips.ts'

/** Renames source files in every clip and pad that uses them. */
export function renameSources(mix: Mix, names: ReadonlyMap<string, string>): Mix {
  const renamed = <T extends Pick<Clip, 'src' | 'right'>>(player: T): T => {
    if (!filesOf(player).some((src) => names.has(src))) return player
    const [src, right] = filesOf(player).map((each) => names.get(each) ?? each)
    return { ...player, src, ...(right && { right }) }
  }
  const pads = mix.pads.withAll([...mix.pads].map(([id, pad]) => [id, renamed(pad)]))
  return { ...mapClips(mix, renamed), pads }
}

/** The error for each loaded file that a clip or pad cannot play, for example because it has too few channels. */
export function sourceErrors(
  mix: Mix,
  sampleRate: number,
  shapeOf: (src: string) => SourceShape | undefined,
): Map<string, string> {
  const errors = new Map<string, string>()
  const check = (src: string, errorOf: (shape: SourceShape) => string | undefined): void => {
    const shape = shapeOf(src)
    const error = shape && errorOf(shape)
    if (error) errors.set(src, error)
  }
  for (const clip of [...mix.channels.values()].flatMap(({ clips }) => clips))
    for (const src of filesOf(clip)) check(src, (shape) => clipSourceError(clip, shape))
  for (const { src } of mix.pads.values()) check(src, (shape) => padSourceError(shape, sampleRate))
  return errors
}
