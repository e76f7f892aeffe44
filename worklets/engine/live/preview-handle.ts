import type { Heap } from '../heap.ts'
import type { PlayHandle } from '../play-handle.ts'
import type { Span } from '../timing.ts'
import { CHUNK_FRAMES, Chunk, ENDING, type SendBuffer } from './chunk.ts'
import { Envelope } from './envelope.ts'

/** All of a preview that is ever in memory. */
export const PREVIEW_CHUNKS = 12

/** Plays a file that a worker streams to it, straight to two of the outputs. It waits for a late worker. */
export class PreviewHandle implements PlayHandle {
  readonly owner = undefined
  finished = false
  /** The addresses of the outputs. */
  left = 0
  right = 0
  readonly #envelope: Envelope
  readonly #fadeFrames: number
  readonly #send: SendBuffer
  /** A ring. */
  readonly #chunks: Chunk[] = []
  #received = 0
  #spent = 0
  /** Into the oldest chunk. */
  #position = 0
  #framesInHand = 0
  #complete = false
  #waiting = true
  #stopped = false

  constructor(heap: Heap, fadeFrames: number, send: SendBuffer) {
    this.#envelope = new Envelope(heap, 1)
    this.#fadeFrames = fadeFrames
    this.#send = send
  }

  offsetIn(span: Span): number {
    return this.#waiting ? span.frames : 0
  }

  deliver(buffer: ArrayBuffer): void {
    const chunk = new Chunk(buffer)
    this.#chunks[this.#received++ % PREVIEW_CHUNKS] = chunk
    this.#framesInHand += chunk.frames
    this.#complete = chunk.ending !== ENDING.none
    if (this.#stopped || (!this.#complete && this.#framesInHand < 2 * CHUNK_FRAMES)) return
    this.#waiting = false
    this.#envelope.aim(1, this.#fadeFrames)
  }

  stop(): void {
    this.#stopped = true
    this.finished ||= this.#waiting
    this.#envelope.aim(0, this.#fadeFrames)
  }

  render(span: Span): void {
    if (this.offsetIn(span) > 0) return
    const envelope = this.#envelope
    if (!this.#complete && this.#framesInHand - span.frames < this.#fadeFrames)
      envelope.aim(0, this.#fadeFrames)
    for (let done = 0; done < span.frames && this.#spent < this.#received; ) {
      const chunk = this.#chunks[this.#spent % PREVIEW_CHUNKS]!
      const frames = Math.min(span.frames - done, chunk.frames - this.#position)
      const skip = (span.offset + done) * 4
      envelope.add(chunk.planes, this.#position, frames, this.left + skip, this.right + skip)
      done += frames
      this.#position += frames
      this.#framesInHand -= frames
      if (this.#position < chunk.frames) continue
      this.#position = 0
      this.#spent++
      this.#send(chunk.buffer)
    }
    this.#waiting = envelope.silent
    this.finished = (this.#stopped && this.#waiting) || (this.#complete && this.#spent === this.#received)
  }
}
