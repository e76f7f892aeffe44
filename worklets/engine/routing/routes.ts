import type { WasmHeap } from '../memory/wasm-heap.ts'

// Offsets of a route's fields, in 32-bit words, as kernels/mix.as.ts reads them.
const WORDS = 8
const SOURCE_PLANE = 0
const DESTINATION = 1
const GAIN = 2
const NEXT_GAIN = 3
const RAMP_OFFSET = 4
const RAMP_FRAMES = 5
const PEAK = 6

/** A set of routes. Each adds one source plane to one destination plane through a ramped gain, and meters its peak. */
export class Routes {
  readonly count: number
  /** A gain for each route. Write them here, then call `setTargets`. */
  readonly gains: Float64Array
  readonly #heap: WasmHeap
  readonly #address: number

  constructor(heap: WasmHeap, count: number) {
    this.#heap = heap
    this.count = count
    this.gains = new Float64Array(count)
    this.#address = heap.allocate(count * WORDS * 4)
  }

  /** Whether every gain is 0, with no ramp left to run. */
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

  /**
   * Makes `gains` the targets. The next `mix` interpolates to them over its frames, as automation needs, unless
   * `rampToTargets` or `jumpToTargets` is called first.
   */
  setTargets(): void {
    const { f32 } = this.#heap
    const { gains } = this
    for (let route = 0; route < this.count; route++) f32[this.#word(route) + NEXT_GAIN] = gains[route]!
  }

  /** Ramps to the target gains over `frames`, starting from wherever an earlier ramp has got to. */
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

  /** Sets the gains to their targets at once. */
  jumpToTargets(): void {
    const { f32, i32 } = this.#heap
    for (let route = 0; route < this.count; route++) {
      const word = this.#word(route)
      f32[word + GAIN] = f32[word + NEXT_GAIN]!
      f32[word + RAMP_OFFSET] = 0
      i32[word + RAMP_FRAMES] = 0
    }
  }

  /** `planesAddress` is the address of the first source plane at the start of the block, or 0 for silence. */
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
