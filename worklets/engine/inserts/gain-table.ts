import type { WasmHeap } from '../memory/wasm-heap.ts'

/** The kernels read a gain's step per frame this many floats after the gain itself. */
const CAPACITY = 256

/** A table of gains for an effect's kernels. Each gain ramps linearly to its target. */
export class GainTable {
  readonly address: number
  readonly targets: Float32Array
  readonly #heap: WasmHeap
  /** The gains at the end of the frames that the table was last written for. */
  readonly #reached: Float32Array
  #framesLeft = 0
  /** Whether the table already holds the targets with steps of 0, and so needs no rewriting. */
  #settled = false

  constructor(heap: WasmHeap, count: number) {
    this.#heap = heap
    this.address = heap.allocate(2 * CAPACITY * 4)
    this.targets = new Float32Array(count)
    this.#reached = new Float32Array(count)
  }

  get moving(): boolean {
    return this.#framesLeft > 0
  }

  /** Starts a ramp to the targets, no shorter than what is left of a ramp under way. With 0 frames it jumps to them. */
  rampToTargets(frames: number): void {
    this.#framesLeft = frames && Math.max(frames, this.#framesLeft)
    this.#settled = false
    if (frames === 0) this.#reached.set(this.targets)
  }

  /** Writes the gains and their steps for the next `frames` frames. */
  advance(frames: number): void {
    if (this.#settled) return
    const { f32 } = this.#heap
    const { targets } = this
    const reached = this.#reached
    const first = this.address >> 2
    const rampFrames = Math.max(frames, this.#framesLeft)
    for (let each = 0; each < targets.length; each++) {
      const step = (targets[each]! - reached[each]!) / rampFrames
      f32[first + each] = reached[each]!
      f32[first + CAPACITY + each] = step
      reached[each] = targets[each]! - step * (rampFrames - frames)
    }
    this.#settled = this.#framesLeft === 0
    this.#framesLeft = rampFrames - frames
  }

  dispose(): void {
    this.#heap.free(this.address, 2 * CAPACITY * 4)
  }
}
