import type { Heap } from './heap.ts'
import { BLOCK_BYTES, type Span } from './timing.ts'

/**
 * Where a channel's play handles put their sound. A lone clip lends its samples where they lie in the packet,
 * which is played only once, so inserts may work on them there. They are copied only to be added to or faded.
 */
export class StripInput {
  /** The first lane's address at the start of the block; 0 while silent. */
  lanes = 0
  /** Bytes from one lane to the next. */
  stride = 0
  laneCount = 1
  /** Its own lanes, a block apart. */
  readonly own: number
  readonly #heap: Heap
  readonly #bytes: number

  constructor(heap: Heap, maxLanes: number) {
    this.#heap = heap
    this.#bytes = maxLanes * BLOCK_BYTES
    this.own = heap.allocate(this.#bytes)
  }

  /** Takes lanes that cover the whole span, if nothing else sounds. */
  borrow(lanes: number, stride: number): boolean {
    if (this.lanes !== 0) return false
    this.lanes = lanes
    this.stride = stride
    return true
  }

  makeWritable({ offset, frames }: Span): void {
    if (this.lanes === this.own) return
    for (let lane = 0; lane < this.laneCount; lane++) {
      const own = this.own + lane * BLOCK_BYTES + offset * 4
      if (this.lanes === 0) this.#heap.clear(own, frames)
      else this.#heap.copy(this.lanes + lane * this.stride + offset * 4, own, frames)
    }
    this.lanes = this.own
    this.stride = BLOCK_BYTES
  }

  /** Applies the transport's fade. */
  declick(span: Span): void {
    if (this.lanes === 0 || span.slope === 0) return
    this.makeWritable(span)
    for (let lane = 0; lane < this.laneCount; lane++) {
      const samples = this.lanes + lane * this.stride + span.offset * 4
      this.#heap.kernels.fade(samples, span.frames, span.level, span.slope, span.declickFrames)
    }
  }

  /** Makes its own lanes ready to be added to for a whole block, as a bus's are. */
  clear(): void {
    this.#heap.clear(this.own, this.#bytes / 4)
    this.lanes = this.own
    this.stride = BLOCK_BYTES
  }

  silence(): void {
    this.lanes = 0
  }

  dispose(): void {
    this.#heap.free(this.own, this.#bytes)
  }
}
