import { DEFAULT_RATE, MAX_PAD_SECONDS, MIX_RATES } from '../limits.ts'
import { type Clip, filesOf } from '../mix.ts'

/** One of a file's several audio tracks. Their channels lie side by side in the audio, the main track's first. */
export interface FileTrack {
  /** Empty if the file gives none. */
  readonly name: string
  /** It is the sum of the other tracks, as the master of an NI Stems file is. */
  readonly isMixdown: boolean
  readonly firstChannel: number
  /** 0 for a track that cannot be read. */
  readonly channels: number
  readonly channelMask: number
  /** Known once it has all been decoded. */
  frames?: number
}

/** All that planning needs to know of an audio file, at the mix's rate. */
export interface SourceShape {
  readonly channels: number
  readonly frames: number
  /** In the file's order. Absent if it has only one. */
  readonly tracks?: readonly FileTrack[]
}

/** The part of a file's audio that is one track. */
export interface TrackShape {
  readonly firstChannel: number
  readonly channels: number
  readonly frames: number
}

/** A file's track at an index, or its main track. It has no channels if the file lacks it, or it cannot be read. */
export function trackShape({ channels, frames, tracks }: SourceShape, index?: number): TrackShape {
  if (!tracks) return { firstChannel: 0, channels: index ? 0 : channels, frames }
  const track =
    index === undefined ? tracks.find((each) => each.channels && !each.firstChannel) : tracks[index]
  return {
    firstChannel: track?.firstChannel ?? 0,
    channels: track?.channels ?? 0,
    frames: track?.frames ?? frames,
  }
}

/** The channels of a file's audio that a clip plays: one, or the two of a stereo track. */
export function playedChannels(
  { track, channel }: Pick<Clip, 'track' | 'channel'>,
  shape: SourceShape,
): number[] {
  const { firstChannel, channels } = trackShape(shape, track)
  return (channel === undefined && channels === 2 ? [0, 1] : [channel ?? 0]).map(
    (each) => firstChannel + each,
  )
}

/** Undefined for a file that is missing. The same audio must give the same object. */
export type ShapeOf = (src: string) => SourceShape | undefined

/** The rate that a new mix takes from its first file. */
export function rateForFile(fileRate: number): number {
  return MIX_RATES.includes(fileRate) ? fileRate : DEFAULT_RATE
}

/** Why a clip cannot play one of its files as written; undefined if it can. */
export function clipSourceError({ channel, right, track }: Clip, shape: SourceShape): string | undefined {
  const { channels } = trackShape(shape, track)
  if (!channels)
    return `Its clip plays track ${track}, counting from 0, which it lacks or which cannot be read.`
  if (right !== undefined)
    return channels === 1 ? undefined : `It has ${channels} channels, but each side of a pair must be mono.`
  if (channel === undefined && channels > 2)
    return `It has ${channels} channels, so its clip must name one in "channel".`
  if (channel === undefined || channel < channels) return undefined
  return `Its clip plays channel ${channel}, counting from 0, but it has only ${channels}.`
}

/** Why a file cannot be a pad's sample; undefined if it can. */
export function padSourceError(shape: SourceShape, sampleRate: number): string | undefined {
  const { channels, frames } = trackShape(shape)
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
  const [left, right] = shapes.map((shape) => trackShape(shape!, clip.track))
  return right ? { channels: 2, frames: Math.max(left!.frames, right.frames) } : left
}
