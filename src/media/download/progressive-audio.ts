import { MAX_SECONDS } from '../../mix/limits.ts'
import { frameBytes, type PcmLayout } from '../pcm-layout.ts'
import { UNKNOWN_SIZE } from './download.ts'
import type { GrowingFile } from './growing-file.ts'

/** A read gives up after this long, so that the feed is free to serve a seek to somewhere else. */
const READ_TIMEOUT_MS = 100
/** If a file's length is unknown, it is assumed to continue this long past what has been received. */
const UNKNOWN_REMAINDER_SECONDS = 60
/** If the file's size is unknown, a stated length above this is treated as a header that was never filled in. */
const MAX_PLAUSIBLE_SECONDS = 3600
/**
 * Each correction of the length rebuilds the mix's plan, so an error under this fraction is ignored until near the end.
 */
const LENGTH_TOLERANCE = 0.1
const NEAR_END_SECONDS = 10
const PREBUFFER_SECONDS = 0.25

export interface ProgressiveSource {
  readonly layout: PcmLayout
  readonly buffer: GrowingFile
  readonly fileSize: number
  /** The file's length, from its header or estimated from its bit rate so far. */
  seconds(): number | undefined
  /** Asks for the buffer to be filled up to the byte offset `end`. */
  prioritise(end: number): void
}

/**
 * The audio of a file that is still downloading, at the mix's rate. It is played until the complete file replaces it.
 */
export class ProgressiveAudio {
  /** Its length is corrected in place, so that the engine sees the same clips and playback is not interrupted. */
  readonly layout: PcmLayout
  onResize = (): void => {}
  readonly #source: ProgressiveSource

  constructor(source: ProgressiveSource) {
    this.#source = source
    this.layout = { ...source.layout, frames: 0, notes: { ...source.layout.notes, warnings: undefined } }
  }

  /** Resolves when enough is buffered to start playing. */
  async start(): Promise<void> {
    const { buffer, prioritise } = this.#source
    const { dataOffset, sampleRate } = this.layout
    const end = dataOffset + Math.ceil(PREBUFFER_SECONDS * sampleRate) * frameBytes(this.layout)
    prioritise(end)
    await buffer.waitForSize(end)
    if (buffer.size < end)
      throw new RangeError('The download ended before there was enough audio to start playing.')
    this.#correctLength()
  }

  /** Returns undefined if the bytes have not been downloaded yet. */
  async read(start: number, end: number): Promise<Uint8Array | undefined> {
    const { buffer, prioritise } = this.#source
    prioritise(end)
    await buffer.waitForSize(end, READ_TIMEOUT_MS)
    if (buffer.size) this.#correctLength()
    if (buffer.size >= end) return buffer.read(start, end).catch(() => undefined)
    if (buffer.ended) await new Promise((resolve) => setTimeout(resolve, READ_TIMEOUT_MS))
    return undefined
  }

  #correctLength(): void {
    const { layout } = this
    const { buffer, fileSize, seconds } = this.#source
    const { sampleRate, frames } = layout
    const receivedSeconds = (buffer.size - layout.dataOffset) / frameBytes(layout) / sampleRate
    const statedSeconds = seconds() ?? Infinity
    const isGuess = statedSeconds > (fileSize === UNKNOWN_SIZE ? MAX_PLAUSIBLE_SECONDS : MAX_SECONDS)
    const bestFrames = Math.round(
      Math.min(MAX_SECONDS, isGuess ? receivedSeconds + UNKNOWN_REMAINDER_SECONDS : statedSeconds) *
        sampleRate,
    )
    const isNear = (receivedSeconds + NEAR_END_SECONDS) * sampleRate > frames && bestFrames > frames
    if (!isNear && Math.abs(bestFrames - frames) <= LENGTH_TOLERANCE * frames) return
    layout.frames = bestFrames
    this.onResize()
  }
}
