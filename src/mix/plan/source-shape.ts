import { DEFAULT_RATE, MAX_PAD_SECONDS, MIX_RATES } from '../limits.ts'
import { type Clip, filesOf } from '../mix.ts'

/** All that planning needs to know of an audio file, at the mix's rate. */
export interface SourceShape {
  readonly channels: number
  readonly frames: number
}

/** Undefined for a file that is missing. The same audio must give the same object. */
export type ShapeOf = (src: string) => SourceShape | undefined

/** The rate that a new mix takes from its first file. */
export function rateForFile(fileRate: number): number {
  return MIX_RATES.includes(fileRate) ? fileRate : DEFAULT_RATE
}

/** Why a clip cannot play one of its files as written; undefined if it can. */
export function clipSourceError({ channel, right }: Clip, { channels }: SourceShape): string | undefined {
  if (right !== undefined)
    return channels === 1 ? undefined : `It has ${channels} channels, but each side of a pair must be mono.`
  if (channel === undefined && channels > 2)
    return `It has ${channels} channels, so its clip must name one in "channel".`
  if (channel === undefined || channel < channels) return undefined
  return `Its clip plays channel ${channel}, counting from 0, but it has only ${channels}.`
}

/** Why a file cannot be a pad's sample; undefined if it can. */
export function padSourceError({ channels, frames }: SourceShape, sampleRate: number): string | undefined {
  if (channels > 2) return `It has ${channels} channels, but a pad is mono or stereo.`
  if (frames <= MAX_PAD_SECONDS * sampleRate) return undefined
  const seconds = Math.ceil((10 * frames) / sampleRate) / 10
  return `It lasts ${seconds} s, but a pad holds at most ${MAX_PAD_SECONDS} s. Add it as a channel instead.`
}

/**
 * The channel count and length of a clip's audio. A left/right pair counts as one stereo file, as long as its longer
 * side. Undefined if the clip cannot play.
 */
export function clipShape(clip: Clip, shapeOf: ShapeOf): SourceShape | undefined {
  const shapes = filesOf(clip).map(shapeOf)
  if (shapes.some((shape) => !shape || clipSourceError(clip, shape))) return undefined
  const [left, right] = shapes
  return right ? { channels: 2, frames: Math.max(left!.frames, right.frames) } : left
}
