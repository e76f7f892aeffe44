import type { WasmHeap } from '../memory/wasm-heap.ts'

// A route's fields, in 32-bit words, as kernels/mix.as.ts reads them.
const WORDS = 8
const SOURCE_PLANE = 0
const DESTINATION = 1
const GAIN = 2
const NEXT_GAIN = 3
const RAMP_OFFSET = 4
const RAMP_FRAMES = 5
const PEAK = 6

/** The ramped gains from a strip's lanes to the lanes of buses. */
export class Routes {
  readonly count: number
  /** What `aim` reads. */
  readonly gains: Float64Array
  readonly #heap: WasmHeap
  readonly #address: number

  constructor(heap: WasmHeap, count: number) {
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

  connect(route: number, plane: number, destinationAddress: number): void {
    this.#heap.i32[this.#word(route) + SOURCE_PLANE] = plane
    this.#heap.i32[this.#word(route) + DESTINATION] = destinationAddress
  }

  /** Makes `gains` what the next `mix` glides to, unless `ramp` or `settle` comes first. */
  setTargets(): void {
    const { f32 } = this.#heap
    const { gains } = this
    for (let route = 0; route < this.count; route++) f32[this.#word(route) + NEXT_GAIN] = gains[route]!
  }

  /** Goes to the aimed gains over some frames, from wherever an earlier ramp has got to. */
  rampToTargets(frames: number): void {
    const { f32, i32 } = this.#heap
    for (let route = 0; route < this.count; route++) {
      const word = this.#word(route)
      const jump = f32[word + NEXT_GAIN]! - f32[word + GAIN]!
      if (jump === 0) continue
      f32[word + RAMP_OFFSET] = f32[word + RAMP_OFFSET]! - jump
      f32[word + GAIN] = f32[word + NEXT_GAIN]!
      i32[word + RAMP_FRAMES] = frames
    }
  }

  /** Goes to the aimed gains at once. */
  jumpToTargets(): void {
    const { f32, i32 } = this.#heap
    for (let route = 0; route < this.count; route++) {
      const word = this.#word(route)
      f32[word + GAIN] = f32[word + NEXT_GAIN]!
      f32[word + RAMP_OFFSET] = 0
      i32[word + RAMP_FRAMES] = 0
    }
  }

  /** `lanes` is the first lane's address at the start of the block, or 0 for silence; the rest lie `stride` apart. */
  mix(planesAddress: number, strideBytes: number, offset: number, frames: number): void {
    this.#heap.kernels.mixRoutes(this.#address, this.count, planesAddress, strideBytes, offset, frames)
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
