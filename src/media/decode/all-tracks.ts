// Decodes every audio track of a file into one stream, with their channels side by side.

import type { FileTrack } from '../../mix/plan/source-shape.ts'
import { FileError } from '../inspect/file-error.ts'
import { MAX_FILE_CHANNELS } from '../inspect/file-limits.ts'
import type { FileNotes } from '../pcm-layout.ts'
import { Resampler } from '../resample/resampler.ts'
import type { AudioBlock, AudioStream } from '../stream/audio-stream.ts'
import type { ListedTrack } from './decoding.ts'

const BLOCK_FRAMES = 8192

type UseStream<T> = (stream: AudioStream) => Promise<T>

/** A track's stream, or why it has none. */
type Opened = { readonly index: number } & (
  | { stream: AudioStream; error?: never }
  | { stream?: never; error: Error }
)

async function* atRate(stream: AudioStream, sampleRate: number): AsyncGenerator<AudioBlock> {
  if (stream.sampleRate === sampleRate) return yield* stream.blocks
  const resampler = new Resampler(stream.sampleRate, sampleRate, stream.channels)
  for await (const { planes, progress } of stream.blocks)
    for (const resampled of resampler.push(planes)) yield { planes: resampled, progress }
  for (const planes of resampler.finish()) yield { planes, progress: 1 }
}

/** Reads the streams in step. One that ends early is silent from there on, and `onEnd` is told its length. */
async function* sideBySide(
  streams: readonly AudioStream[],
  sampleRate: number,
  onEnd: (position: number, frames: number) => void,
): AsyncGenerator<AudioBlock> {
  const silence = new Float32Array(BLOCK_FRAMES)
  const readers = streams.map((stream) => ({
    blocks: atRate(stream, sampleRate),
    held: new Array<Float32Array>(stream.channels).fill(new Float32Array()) as readonly Float32Array[],
    progress: 0,
    isEnded: false,
  }))
  for (let frames = 0; ; ) {
    for (const [position, reader] of readers.entries()) {
      while (!reader.isEnded && !reader.held[0]!.length) {
        const { value, done = false } = await reader.blocks.next()
        Object.assign(
          reader,
          done ? { isEnded: true, progress: 1 } : { held: value.planes, progress: value.progress },
        )
        if (done) onEnd(position, frames)
      }
    }
    const live = readers.filter(({ isEnded }) => !isEnded)
    if (!live.length) return
    const count = Math.min(BLOCK_FRAMES, ...live.map(({ held }) => held[0]!.length))
    yield {
      planes: readers.flatMap(({ held, isEnded }) =>
        held.map((plane) => (isEnded ? silence : plane).subarray(0, count)),
      ),
      progress: Math.min(...live.map(({ progress }) => progress)),
    }
    for (const reader of live) reader.held = reader.held.map((plane) => plane.subarray(count))
    frames += count
  }
}

function merge(listed: readonly ListedTrack[], opened: readonly Opened[]): AudioStream {
  const readable = opened.flatMap(({ index, stream }) => (stream ? [{ index, stream }] : []))
  if (!readable.length) throw opened[0]!.error
  const streams = readable.map(({ stream }) => stream)
  const sampleRate = Math.max(...streams.map((stream) => stream.sampleRate))
  const tracks = listed.map(
    ({ name, isMixdown }): FileTrack => ({ name, isMixdown, firstChannel: 0, channels: 0, channelMask: 0 }),
  )
  let channels = 0
  for (const { index, stream } of readable) {
    Object.assign(tracks[index]!, {
      firstChannel: channels,
      channels: stream.channels,
      channelMask: stream.channelMask,
    })
    channels += stream.channels
  }
  const notes: FileNotes = {}

  async function* blocks(): AsyncGenerator<AudioBlock> {
    yield* sideBySide(streams, sampleRate, (position, frames) => {
      tracks[readable[position]!.index]!.frames = frames
    })
    const warnings = opened.flatMap(({ index, stream, error }) => {
      const label = `Track ${index + 1}${listed[index]!.name && ` (${listed[index]!.name})`}`
      return stream
        ? (stream.notes.warnings ?? []).map((text) => `${label}: ${text}`)
        : `${label} is left out. ${error.message}`
    })
    if (warnings.length) notes.warnings = warnings
  }

  const lengths = streams.map(({ statedSeconds }) => statedSeconds ?? 0)
  return {
    sampleRate,
    channels,
    channelMask: 0,
    tracks,
    statedSeconds: Math.max(...lengths) || undefined,
    mayChangeFormat: streams.some(({ mayChangeFormat }) => mayChangeFormat),
    notes,
    blocks: blocks(),
  }
}

/**
 * Calls `use` with all the tracks that can be read, the main one's channels first. The others are named in warnings.
 * `withTrack` opens the track at an index of `listed`.
 */
export function withAllTracks<T>(
  listed: readonly ListedTrack[],
  withTrack: (index: number, use: UseStream<T>) => Promise<T>,
  use: UseStream<T>,
): Promise<T> {
  const order = [...listed.keys()].sort((a, b) => Number(listed[b]!.isMain) - Number(listed[a]!.isMain))

  async function openNext(opened: readonly Opened[], channels: number): Promise<T> {
    const index = order[opened.length]
    if (index === undefined) return use(merge(listed, opened))
    const tooMany = new FileError(`At most ${MAX_FILE_CHANNELS} channels of a file are read.`)
    let isOpen = false
    try {
      if (channels === MAX_FILE_CHANNELS) throw tooMany
      return await withTrack(index, (stream) => {
        isOpen = channels + stream.channels <= MAX_FILE_CHANNELS
        if (!isOpen) throw tooMany
        return openNext([...opened, { index, stream }], channels + stream.channels)
      })
    } catch (error) {
      if (isOpen || !(error instanceof FileError)) throw error
      return openNext([...opened, { index, error }], channels)
    }
  }

  return openNext([], 0)
}
