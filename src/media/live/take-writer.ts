import { CHUNK_ENDING, OFF_TIMELINE, type StreamChunk } from '../../../worklets/engine/live/stream-chunk.ts'
import type { TakeSegment, TakeShape } from '../../mix/edits/input-edits.ts'
import type { PcmFile } from '../store/pcm-file.ts'
import { WavEncoder } from '../wav/wav-writer.ts'

const SAMPLE_BYTES = 4
const FLUSH_SECONDS = 2
const OVERRUN = 'The disk could not keep up.'

/** One armed channel. In each chunk, its planes follow those of the previous track. */
export interface TakeTrack {
  readonly channels: number
  readonly file: PcmFile
}

export interface WrittenTake extends TakeShape {
  /** A float WAV for each track. */
  readonly files: readonly Blob[]
  /** The reason, if the take ended before it was stopped. */
  readonly failure: string | undefined
}

/** Writes a take's chunks to a file for each track, and notes where on the timeline they belong. */
export class TakeWriter {
  readonly #sampleRate: number
  readonly #tracks: readonly TakeTrack[]
  readonly #segments: TakeSegment[] = []
  readonly #onSegments: ((segments: readonly TakeSegment[]) => void) | undefined
  #frames = 0
  #flushedFrames = 0
  #failure: string | undefined

  /** `onSegments` is called whenever the take starts at a new position on the timeline. */
  constructor(
    sampleRate: number,
    tracks: readonly TakeTrack[],
    onSegments?: (segments: readonly TakeSegment[]) => void,
  ) {
    this.#onSegments = onSegments
    this.#sampleRate = sampleRate
    this.#tracks = tracks
  }

  /** Returns whether the take continues. What was written before a failure is kept. */
  async write({ planes, frames, timelineFrame, ending }: StreamChunk): Promise<boolean> {
    try {
      let firstPlane = 0
      for (const { channels, file } of this.#tracks) {
        const own = planes.slice(firstPlane, firstPlane + channels)
        await file.append(this.#encoder(channels, frames).encode(own, frames))
        firstPlane += channels
      }
      if (
        ending !== CHUNK_ENDING.none ||
        this.#frames - this.#flushedFrames > FLUSH_SECONDS * this.#sampleRate
      ) {
        this.#flushedFrames = this.#frames
        for (const { file } of this.#tracks) file.flush()
      }
    } catch (error) {
      this.#failure = (error as Error).message
      return false
    }
    if (timelineFrame !== OFF_TIMELINE && frames)
      this.#addSegment({ fileFrame: this.#frames, timelineFrame, frames })
    this.#frames += frames
    if (ending === CHUNK_ENDING.overrun) this.#failure = OVERRUN
    return ending === CHUNK_ENDING.none
  }

  async finish(): Promise<WrittenTake> {
    const frames = this.#frames
    for (const { file } of this.#tracks) file.close()
    const files = this.#tracks.map(async ({ channels, file }) => {
      const samples = (await file.toBlob()).slice(0, frames * channels * SAMPLE_BYTES)
      return new Blob([this.#encoder(channels, frames).header(), samples])
    })
    const shape = { sampleRate: this.#sampleRate, frames, segments: this.#segments }
    return { ...shape, files: await Promise.all(files), failure: this.#failure }
  }

  #encoder(channels: number, frames: number): WavEncoder {
    return new WavEncoder({ sampleRate: this.#sampleRate, channels, frames, bits: '32f' })
  }

  #addSegment(segment: TakeSegment): void {
    const last = this.#segments.at(-1)
    const joins =
      last &&
      last.fileFrame + last.frames === segment.fileFrame &&
      last.timelineFrame + last.frames === segment.timelineFrame
    if (joins) this.#segments.splice(-1, 1, { ...last, frames: last.frames + segment.frames })
    else {
      this.#segments.push(segment)
      this.#onSegments?.(this.#segments)
    }
  }
}
