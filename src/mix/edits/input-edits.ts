import { MAX_CHANNELS } from '../limits.ts'
import type { Channel, Clip, Mix, Value } from '../mix.ts'
import { newId } from '../naming.ts'
import { leastUsedColor } from '../palette.ts'
import { type Address, addressOf } from '../parameters/builders.ts'

export const RECORDING = 'transport/recording'

/** A part of a take that was recorded with no jump in the timeline. Each loop pass or seek starts a new one. */
export interface TakeSegment {
  readonly fileFrame: number
  readonly timelineFrame: number
  readonly frames: number
}

/** The length and timing of a recorded take, which all its channels share. */
export interface TakeShape {
  readonly sampleRate: number
  readonly frames: number
  readonly segments: readonly TakeSegment[]
}

/** Appends a channel with no clips. */
export function addEmptyChannel(mix: Mix, name: string, rest: Pick<Channel, 'format' | 'input'>): Mix {
  if (mix.channels.size >= MAX_CHANNELS) throw new Error(`A mix holds at most ${MAX_CHANNELS} channels.`)
  const id = newId(name, mix.channels, 'channel')
  const color = leastUsedColor(mix.channels.unorderedValues())
  return { ...mix, channels: mix.channels.with(id, { id, name, color, ...rest, clips: [] }) }
}

export function inputChannels(mix: Mix): Channel[] {
  const ids = mix.channels.unorderedValues().flatMap(({ id, input }) => (input ? [id] : []))
  return mix.channels.sorted(ids).map((id) => mix.channels.get(id)!)
}

export function armedChannels(mix: Mix, read: (address: Address) => Value): Channel[] {
  return inputChannels(mix).filter(({ id }) => read(addressOf('ch', id, 'arm')))
}

export function addInputChannel(mix: Mix): Mix {
  let number = inputChannels(mix).length + 1
  while (mix.channels.has(`input-${number}`)) number++
  return addEmptyChannel(mix, `Input ${number}`, { input: [0] })
}

export function setInput(mix: Mix, id: string, input: readonly number[]): Mix {
  return { ...mix, channels: mix.channels.with(id, { ...mix.channels.get(id)!, input }) }
}

/**
 * One clip for each segment, with latency compensation. Audio performed against a timeline frame reaches the file
 * `latencyFrames` after that frame was rendered.
 */
export function takeClips(
  src: string,
  { sampleRate, frames, segments }: TakeShape,
  latencyFrames: number,
): Clip[] {
  return segments.flatMap((segment) => {
    const first = segment.fileFrame + latencyFrames
    const from = Math.max(0, first)
    const length = Math.min(frames, first + segment.frames) - from
    const at = segment.timelineFrame + from - first
    return length > 0
      ? [{ src, at: at / sampleRate, from: from / sampleRate, length: length / sampleRate }]
      : []
  })
}

/**
 * Adds a take's clips to its channel. A channel that was removed during recording is restored, with only these clips.
 */
export function addTakeClips(mix: Mix, channel: Channel, clips: readonly Clip[]): Mix {
  const now = mix.channels.get(channel.id) ?? { ...channel, clips: [] }
  return { ...mix, channels: mix.channels.with(now.id, { ...now, clips: [...now.clips, ...clips] }) }
}
