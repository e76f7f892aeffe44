import type { WasmHeap } from '../memory/wasm-heap.ts'
import type { SoundSource } from '../playback/sound-source.ts'
import type { Span } from '../timing.ts'
import { Envelope } from './envelope.ts'
import { CHUNK_ENDING, CHUNK_FRAMES, type SendBuffer, StreamChunk } from './stream-chunk.ts'

/** The most chunks of a preview that are in memory at once. */
export const PREVIEW_CHUNKS = 12

/** Plays a file that a worker streams to it, directly to two outputs. If the worker is late, it fades out and waits. */
export class PreviewPlayer implements SoundSource {
  readonly strip = undefined
  finished = false
  /** The addresses of the two output planes. */
  leftAddress = 0
  rightAddress = 0
  readonly #envelope: Envelope
  readonly #fadeFrames: number
  readonly #send: SendBuffer
  /** A ring buffer, indexed by `#received` and `#played`. */
  readonly #chunks: StreamChunk[] = []
  #received = 0
  #played = 0
  /** The next frame to play in the oldest chunk. */
  #chunkFrame = 0
  #bufferedFrames = 0
  #complete = false
  #waiting = true
  #stopped = false

  constructor(heap: WasmHeap, fadeFrames: number, send: SendBuffer) {
    this.#envelope = new Envelope(heap, 1)
    this.#fadeFrames = fadeFrames
    this.#send = send
  }

  startOffsetIn(span: Span): number {
    return this.#waiting ? span.frames : 0
  }

  deliver(buffer: ArrayBuffer): void {
    const chunk = new StreamChunk(buffer)
    this.#chunks[this.#received++ % PREVIEW_CHUNKS] = chunk
    this.#bufferedFrames += chunk.frames
    this.#complete = chunk.ending !== CHUNK_ENDING.none
    if (this.#stopped || (!this.#complete && this.#bufferedFrames < 2 * CHUNK_FRAMES)) return
    this.#waiting = false
    this.#envelope.rampTo(1, this.#fadeFrames)
  }

  stop(): void {
    this.#stopped = true
    this.finished ||= this.#waiting
    this.#envelope.rampTo(0, this.#fadeFrames)
  }

  render(span: Span): void {
    if (this.startOffsetIn(span) > 0) return
    const envelope = this.#envelope
    if (!this.#complete && this.#bufferedFrames - span.frames < this.#fadeFrames)
      envelope.rampTo(0, this.#fadeFrames)
    for (let done = 0; done < span.frames && this.#played < this.#received; ) {
      const chunk = this.#chunks[this.#played % PREVIEW_CHUNKS]!
      const frames = Math.min(span.frames - done, chunk.frames - this.#chunkFrame)
      const skipBytes = (span.offset + done) * 4
      envelope.add(
        chunk.planes,
        this.#chunkFrame,
        frames,
        this.leftAddress + skipBytes,
        this.rightAddress + skipBytes,
      )
      done += frames
      this.#chunkFrame += frames
      this.#bufferedFrames -= frames
      if (this.#chunkFrame < chunk.frames) continue
      this.#chunkFrame = 0
      this.#played++
      this.#send(chunk.buffer)
    }
    this.#waiting = envelope.silent
    this.finished = (this.#stopped && this.#waiting) || (this.#complete && this.#played === this.#received)
  }
}
