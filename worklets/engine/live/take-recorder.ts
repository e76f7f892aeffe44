import type { Span } from '../timing.ts'
import type { DeviceInput } from './device-input.ts'
import { CHUNK_ENDING, CHUNK_FRAMES, OFF_TIMELINE, type SendBuffer, StreamChunk } from './stream-chunk.ts'

/** How far the disk writer may fall behind before the take has to end. */
const TAKE_BUFFER_SECONDS = 8

export interface TakeOptions {
  /** The device channels to record, one for each plane of the chunks. */
  readonly inputs: readonly number[]
  /** How long to keep recording after a stop: because of latency, the last audio played has not come in yet. */
  readonly tailFrames: number
}

/**
 * Records one take, starting when the playhead first moves. Recording continues while playback waits for a late disk.
 * Each chunk carries its timeline position, so the take has no gaps and stays in sync.
 */
export class TakeRecorder {
  finished = false
  started = false
  readonly #device: DeviceInput
  readonly #inputs: readonly number[]
  readonly #send: SendBuffer
  /** A ring buffer. The worker returns chunks in the order in which they were sent. */
  readonly #chunks: StreamChunk[]
  #sent = 0
  #returned = 0
  #filledFrames = 0
  #timelineFrame = OFF_TIMELINE
  #stopped = false
  #tailFrames: number

  constructor(
    device: DeviceInput,
    sampleRate: number,
    { inputs, tailFrames }: TakeOptions,
    send: SendBuffer,
  ) {
    this.#device = device
    this.#inputs = inputs
    this.#tailFrames = tailFrames
    this.#send = send
    const length = Math.ceil((TAKE_BUFFER_SECONDS * sampleRate) / CHUNK_FRAMES)
    this.#chunks = Array.from({ length }, () => StreamChunk.create(inputs.length))
  }

  startOffsetIn(span: Span): number {
    return this.started || span.rolling ? 0 : span.frames
  }

  /** Takes back a buffer that the worker has written to disk. */
  deliver(buffer: ArrayBuffer): void {
    this.#chunks[this.#returned++ % this.#chunks.length] = new StreamChunk(buffer)
  }

  stop(): void {
    this.#stopped = true
    if (!this.started) this.finish()
  }

  /** Ends the take now, without waiting for `tailFrames`. */
  finish(): void {
    if (!this.finished) this.#flush(CHUNK_ENDING.end)
  }

  render(span: Span): void {
    if (this.startOffsetIn(span) > 0) return
    this.started = true
    const moving = span.rolling && !this.#stopped
    const contiguous = moving
      ? this.#timelineFrame !== OFF_TIMELINE && this.#timelineFrame + this.#filledFrames === span.startFrame
      : this.#timelineFrame === OFF_TIMELINE
    if (this.#filledFrames > 0 && (!contiguous || this.#filledFrames + span.frames > CHUNK_FRAMES))
      this.#flush(CHUNK_ENDING.none)
    if (this.finished) return
    if (this.#filledFrames === 0) this.#timelineFrame = moving ? span.startFrame : OFF_TIMELINE

    const { planes } = this.#chunks[this.#sent % this.#chunks.length]!
    for (let plane = 0; plane < planes.length; plane++) {
      const source = this.#device.plane(this.#inputs[plane]!)
      const target = planes[plane]!
      for (let frame = 0; frame < span.frames; frame++)
        target[this.#filledFrames + frame] = source[span.offset + frame]!
    }
    this.#filledFrames += span.frames
    if (this.#stopped) this.#tailFrames -= span.frames
    if (this.#stopped && this.#tailFrames <= 0) this.finish()
  }

  #flush(ending: number): void {
    const chunk = this.#chunks[this.#sent++ % this.#chunks.length]!
    const overrun = ending === CHUNK_ENDING.none && this.#sent - this.#returned === this.#chunks.length
    chunk.writeHeader(this.#filledFrames, overrun ? CHUNK_ENDING.overrun : ending, this.#timelineFrame)
    this.finished = chunk.ending !== CHUNK_ENDING.none
    this.#filledFrames = 0
    this.#send(chunk.buffer)
  }
}
