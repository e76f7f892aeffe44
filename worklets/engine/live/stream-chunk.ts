export const CHUNK_FRAMES = 4096
/** The `timelineFrame` of audio that was recorded while the playhead was not moving. */
export const OFF_TIMELINE = -1

/** Whether a chunk is the last. `overrun` also ends the take: the disk writer did not return the buffers in time. */
export const CHUNK_ENDING = { none: 0, end: 1, overrun: 2 } as const

// Offsets in the header, in doubles.
const FRAMES_FIELD = 0
const TIMELINE_FRAME_FIELD = 1
const ENDING_FIELD = 2
const HEADER_BYTES = 24

/** Transfers a buffer to the other thread. It may be called from the render loop. */
export type SendBuffer = (buffer: ArrayBuffer) => void

/** A piece of a take or a preview, in a buffer that is passed back and forth between the engine and a worker. */
export class StreamChunk {
  readonly buffer: ArrayBuffer
  readonly planes: readonly Float32Array[]
  readonly #header: Float64Array

  constructor(buffer: ArrayBuffer) {
    this.buffer = buffer
    this.#header = new Float64Array(buffer, 0, HEADER_BYTES / 8)
    this.planes = Array.from(
      { length: (buffer.byteLength - HEADER_BYTES) / (CHUNK_FRAMES * 4) },
      (_, plane) => new Float32Array(buffer, HEADER_BYTES + plane * CHUNK_FRAMES * 4, CHUNK_FRAMES),
    )
  }

  static create(planeCount: number): StreamChunk {
    return new StreamChunk(new ArrayBuffer(HEADER_BYTES + planeCount * CHUNK_FRAMES * 4))
  }

  get frames(): number {
    return this.#header[FRAMES_FIELD]! | 0
  }

  /** The playhead's position when the first frame was recorded. The other frames follow it with no jump. */
  get timelineFrame(): number {
    return this.#header[TIMELINE_FRAME_FIELD]!
  }

  get ending(): number {
    return this.#header[ENDING_FIELD]! | 0
  }

  writeHeader(frames: number, ending: number, timelineFrame: number = OFF_TIMELINE): void {
    this.#header[FRAMES_FIELD] = frames
    this.#header[ENDING_FIELD] = ending
    this.#header[TIMELINE_FRAME_FIELD] = timelineFrame
  }
}
