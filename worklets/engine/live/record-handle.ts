import type { PlayHandle } from '../play-handle.ts'
import type { Span } from '../timing.ts'
import { CHUNK_FRAMES, Chunk, ENDING, OFF_TIMELINE, type SendBuffer } from './chunk.ts'
import type { DeviceInput } from './device-input.ts'

/** How far the disk may fall behind before a take has to end. */
const TAKE_SLACK_SECONDS = 8

export interface TakeOrder {
  /** The device's channels, one for each lane of the chunks. */
  readonly inputs: readonly number[]
  /** How long it goes on after being stopped: what was played to the last bar is still on its way in. */
  readonly tailFrames: number
}

/**
 * Captures one take, from when the timeline first moves. It goes on while the playhead waits for a late disk, and
 * each chunk says where on the timeline it belongs, so the take is both whole and in step.
 */
export class RecordHandle implements PlayHandle {
  readonly owner = undefined
  finished = false
  started = false
  readonly #device: DeviceInput
  readonly #inputs: readonly number[]
  readonly #send: SendBuffer
  /** A ring. Chunks come back in the order in which they left. */
  readonly #chunks: Chunk[]
  #sent = 0
  #returned = 0
  #filled = 0
  #timelineFrame = OFF_TIMELINE
  #stopped = false
  #tailFrames: number

  constructor(device: DeviceInput, sampleRate: number, { inputs, tailFrames }: TakeOrder, send: SendBuffer) {
    this.#device = device
    this.#inputs = inputs
    this.#tailFrames = tailFrames
    this.#send = send
    const length = Math.ceil((TAKE_SLACK_SECONDS * sampleRate) / CHUNK_FRAMES)
    this.#chunks = Array.from({ length }, () => Chunk.create(inputs.length))
  }

  offsetIn(span: Span): number {
    return this.started || span.rolling ? 0 : span.frames
  }

  /** Takes back a buffer that has been written. */
  deliver(buffer: ArrayBuffer): void {
    this.#chunks[this.#returned++ % this.#chunks.length] = new Chunk(buffer)
  }

  stop(): void {
    this.#stopped = true
    if (!this.started) this.finish()
  }

  /** Ends it now, with no tail. */
  finish(): void {
    if (!this.finished) this.#flush(ENDING.end)
  }

  render(span: Span): void {
    if (this.offsetIn(span) > 0) return
    this.started = true
    const moving = span.rolling && !this.#stopped
    const straight = moving
      ? this.#timelineFrame !== OFF_TIMELINE && this.#timelineFrame + this.#filled === span.startFrame
      : this.#timelineFrame === OFF_TIMELINE
    if (this.#filled > 0 && (!straight || this.#filled + span.frames > CHUNK_FRAMES)) this.#flush(ENDING.none)
    if (this.finished) return
    if (this.#filled === 0) this.#timelineFrame = moving ? span.startFrame : OFF_TIMELINE

    const { planes } = this.#chunks[this.#sent % this.#chunks.length]!
    for (let lane = 0; lane < planes.length; lane++) {
      const source = this.#device.plane(this.#inputs[lane]!)
      const target = planes[lane]!
      for (let frame = 0; frame < span.frames; frame++)
        target[this.#filled + frame] = source[span.offset + frame]!
    }
    this.#filled += span.frames
    if (this.#stopped) this.#tailFrames -= span.frames
    if (this.#stopped && this.#tailFrames <= 0) this.finish()
  }

  #flush(ending: number): void {
    const chunk = this.#chunks[this.#sent++ % this.#chunks.length]!
    const overrun = ending === ENDING.none && this.#sent - this.#returned === this.#chunks.length
    chunk.label(this.#filled, overrun ? ENDING.overrun : ending, this.#timelineFrame)
    this.finished = chunk.ending !== ENDING.none
    this.#filled = 0
    this.#send(chunk.buffer)
  }
}
