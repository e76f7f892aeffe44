import type { Heap } from './heap.ts'

// A route's fields, in 32-bit words, as kernels/mix.as.ts reads them.
const WORDS = 8
const LANE = 0
const TARGET = 1
const GAIN = 2
const NEXT_GAIN = 3
const RESIDUE = 4
const RAMP_FRAMES = 5
const PEAK = 6

/** The ramped gains from a strip's lanes to the lanes of buses. */
export class Routes {
  readonly count: number
  /** What `aim` reads. */
  readonly gains: Float64Array
  readonly #heap: Heap
  readonly #address: number

  constructor(heap: Heap, count: number) {
    this.#heap = heap
    this.count = count
    this.gains = new Float64Array(count)
    this.#address = heap.allocate(count * WORDS * 4)
  }

  /** Whether all are at nothing, with no ramp left. */
  get idle(): boolean {
    const { f32, i32 } = this.#heap
    return this.gains.every(
      (_, route) => f32[this.#word(route) + GAIN] === 0 && i32[this.#word(route) + RAMP_FRAMES] === 0,
    )
  }

  connect(route: number, lane: number, targetAddress: number): void {
    this.#heap.i32[this.#word(route) + LANE] = lane
    this.#heap.i32[this.#word(route) + TARGET] = targetAddress
  }

  /** Makes `gains` what the next `mix` glides to, unless `ramp` or `settle` comes first. */
  aim(): void {
    const { f32 } = this.#heap
    const { gains } = this
    for (let route = 0; route < this.count; route++) f32[this.#word(route) + NEXT_GAIN] = gains[route]!
  }

  /** Goes to the aimed gains over some frames, from wherever an earlier ramp has got to. */
  ramp(frames: number): void {
    const { f32, i32 } = this.#heap
    for (let route = 0; route < this.count; route++) {
      const word = this.#word(route)
      const jump = f32[word + NEXT_GAIN]! - f32[word + GAIN]!
      if (jump === 0) continue
      f32[word + RESIDUE] = f32[word + RESIDUE]! - jump
      f32[word + GAIN] = f32[word + NEXT_GAIN]!
      i32[word + RAMP_FRAMES] = frames
    }
  }

  /** Goes to the aimed gains at once. */
  settle(): void {
    const { f32, i32 } = this.#heap
    for (let route = 0; route < this.count; route++) {
      const word = this.#word(route)
      f32[word + GAIN] = f32[word + NEXT_GAIN]!
      f32[word + RESIDUE] = 0
      i32[word + RAMP_FRAMES] = 0
    }
  }

  /** `lanes` is the first lane's address at the start of the block, or 0 for silence; the rest lie `stride` apart. */
  mix(lanes: number, stride: number, offset: number, frames: number): void {
    this.#heap.kernels.mixRoutes(this.#address, this.count, lanes, stride, offset, frames)
  }

  /** Writes each route's peak since the last call. */
  takePeaks(into: Float64Array, index: number): void {
    const { f32 } = this.#heap
    for (let route = 0; route < this.count; route++) {
      into[index + route] = f32[this.#word(route) + PEAK]!
      f32[this.#word(route) + PEAK] = 0
    }
  }

  dispose(): void {
    this.#heap.free(this.#address, this.count * WORDS * 4)
  }

  #word(route: number): number {
    return (this.#address >> 2) + route * WORDS
  }
}
