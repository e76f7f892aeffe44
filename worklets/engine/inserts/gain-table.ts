import type { WasmHeap } from '../memory/wasm-heap.ts'

/** The kernels find a gain's step this many floats after it. */
const CAPACITY = 256

/** A table of gains for an effect's kernels, each going in a straight line to its target. */
export class GainTable {
  readonly address: number
  readonly targets: Float32Array
  readonly #heap: WasmHeap
  /** Where they will stand after the frames in hand. */
  readonly #reached: Float32Array
  #framesLeft = 0
  /** Whether the table holds the targets, with no steps. */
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

  /** Sets off for the targets, without cutting short a ramp that is under way; for 0 frames, jumps there. */
  rampToTargets(frames: number): void {
    this.#framesLeft = frames && Math.max(frames, this.#framesLeft)
    this.#settled = false
    if (frames === 0) this.#reached.set(this.targets)
  }

  /** Writes the table for the next frames. */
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
