import effectBytes from '../../kernels/effect.as.ts?wasm'
import type { WasmHeap } from '../memory/wasm-heap.ts'

/** One delay line carries two pairs of planes, one plane in each SIMD lane. */
export const DELAY_LINE_PLANES = 4

/**
 * Offsets in a delay line's part of the gain table. Each entry is four gains, one for each plane. A plane's partner is
 * the other plane of its pair.
 */
export const DELAY_LINE_GAINS = {
  input: 0,
  partnerInput: 4,
  feedback: 8,
  partnerFeedback: 12,
  pole: 16,
  count: 20,
} as const

const HEADER_BYTES = 48
const FADE_SECONDS = 0.02

type DelayKernel = (...pointersAndCounts: number[]) => number

/** A delay by a whole number of frames, with low-passed feedback. The DSP is `echo` in kernels/effect.as.ts. */
export class DelayLine {
  /** The longest delay time that it has used since the last `reset`. */
  longestFrames = 0
  readonly #heap: WasmHeap
  readonly #echo: DelayKernel
  readonly #address: number
  readonly #capacity: number
  readonly #fadeFrames: number
  #frames = 1

  constructor(heap: WasmHeap, sampleRate: number, maxMs: number) {
    this.#heap = heap
    this.#echo = heap.load<{ echo: DelayKernel }>(effectBytes).echo
    this.#capacity = Math.ceil((maxMs * sampleRate) / 1000)
    this.#fadeFrames = Math.round(FADE_SECONDS * sampleRate)
    this.#address = heap.allocate(this.#bytes)
  }

  setTime(frames: number): void {
    this.#frames = Math.max(1, Math.min(frames, this.#capacity))
  }

  /** Returns whether any audible signal was written into the line. */
  process(input: number, output: number, frames: number, gains: number): boolean {
    this.#heap.i32[this.#address >> 2] = this.#frames
    this.longestFrames = Math.max(this.longestFrames, this.#frames)
    return this.#echo(this.#address, this.#capacity, this.#fadeFrames, input, output, frames, gains) !== 0
  }

  reset(): void {
    this.#heap.clear(this.#address, HEADER_BYTES >> 2)
    this.longestFrames = 0
  }

  dispose(): void {
    this.#heap.free(this.#address, this.#bytes)
  }

  get #bytes(): number {
    return HEADER_BYTES + this.#capacity * DELAY_LINE_PLANES * 4
  }
}
