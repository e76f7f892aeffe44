import type { Heap } from './heap.ts'
import { SCOPE_FRAMES } from './protocol.ts'
import type { StripInput } from './strip-input.ts'
import type { Span } from './timing.ts'

/** The latest sound of one strip, with its lanes summed, for a spectrum. */
export class Scope {
  /** A ring of SCOPE_FRAMES samples, and then the index of the oldest. */
  readonly ring = new Float32Array(SCOPE_FRAMES + 1)
  readonly #heap: Heap

  constructor(heap: Heap) {
    this.#heap = heap
  }

  capture({ lanes, stride, laneCount }: StripInput, { offset, frames }: Span): void {
    const { ring } = this
    const { f32 } = this.#heap
    const share = laneCount > 1 ? 0.5 : 1
    let index = ring[SCOPE_FRAMES]! | 0
    for (let frame = offset; frame < offset + frames; frame++) {
      let sum = 0
      for (let lane = 0; lanes !== 0 && lane < laneCount; lane++)
        sum += f32[((lanes + lane * stride) >> 2) + frame]!
      ring[index] = sum * share
      index = (index + 1) % SCOPE_FRAMES
    }
    ring[SCOPE_FRAMES] = index
  }
}
