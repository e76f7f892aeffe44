import type { WasmHeap } from '../memory/wasm-heap.ts'
import { BLOCK_BYTES, type Span } from '../timing.ts'

/**
 * Where a channel's play handles put their sound. A lone clip lends its samples where they lie in the packet,
 * which is played only once, so inserts may work on them there. They are copied only to be added to or faded.
 */
export class StripInput {
  /** The first lane's address at the start of the block; 0 while silent. */
  planesAddress = 0
  /** Bytes from one lane to the next. */
  strideBytes = 0
  planeCount = 1
  /** Its own lanes, a block apart. */
  readonly ownAddress: number
  readonly #heap: WasmHeap
  readonly #bytes: number

  constructor(heap: WasmHeap, maxPlanes: number) {
    this.#heap = heap
    this.#bytes = maxPlanes * BLOCK_BYTES
    this.ownAddress = heap.allocate(this.#bytes)
  }

  /** Takes lanes that cover the whole span, if nothing else sounds. */
  borrow(planesAddress: number, strideBytes: number): boolean {
    if (this.planesAddress !== 0) return false
    this.planesAddress = planesAddress
    this.strideBytes = strideBytes
    return true
  }

  makeWritable({ offset, frames }: Span): void {
    if (this.planesAddress === this.ownAddress) return
    for (let plane = 0; plane < this.planeCount; plane++) {
      const ownAddress = this.ownAddress + plane * BLOCK_BYTES + offset * 4
      if (this.planesAddress === 0) this.#heap.clear(ownAddress, frames)
      else this.#heap.copy(this.planesAddress + plane * this.strideBytes + offset * 4, ownAddress, frames)
    }
    this.planesAddress = this.ownAddress
    this.strideBytes = BLOCK_BYTES
  }

  /** Applies the transport's fade. */
  declick(span: Span): void {
    if (this.planesAddress === 0 || span.fadeSlope === 0) return
    this.makeWritable(span)
    for (let plane = 0; plane < this.planeCount; plane++) {
      const samples = this.planesAddress + plane * this.strideBytes + span.offset * 4
      this.#heap.kernels.fade(samples, span.frames, span.fadeLevel, span.fadeSlope, span.declickFrames)
    }
  }

  /** Makes its own lanes ready to be added to for a whole block, as a bus's are. */
  clear(): void {
    this.#heap.clear(this.ownAddress, this.#bytes / 4)
    this.planesAddress = this.ownAddress
    this.strideBytes = BLOCK_BYTES
  }

  silence(): void {
    this.planesAddress = 0
  }

  dispose(): void {
    this.#heap.free(this.ownAddress, this.#bytes)
  }
}
