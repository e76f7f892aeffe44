import type { WasmHeap } from '../memory/wasm-heap.ts'
import { BLOCK_BYTES, type Span } from '../timing.ts'

/**
 * A strip's input buffer. When only one clip is playing, the strip borrows that clip's samples in the packet instead of
 * copying them. A packet is played only once, so inserts may process them in place. They are copied to the strip's own
 * planes only when something must be added to them, or when they must be faded.
 */
export class StripInput {
  /** The address of the first plane's sample at the start of the block; 0 while the input is silent. */
  planesAddress = 0
  /** Bytes from one plane to the next. */
  strideBytes = 0
  planeCount = 1
  /** The address of the strip's own planes, which are one block apart. */
  readonly ownAddress: number
  readonly #heap: WasmHeap
  readonly #bytes: number

  constructor(heap: WasmHeap, maxPlanes: number) {
    this.#heap = heap
    this.#bytes = maxPlanes * BLOCK_BYTES
    this.ownAddress = heap.allocate(this.#bytes)
  }

  /** Uses these planes, which must cover the whole span, as the input. Returns false if there already is a signal. */
  borrow(planesAddress: number, strideBytes: number): boolean {
    if (this.planesAddress !== 0) return false
    this.planesAddress = planesAddress
    this.strideBytes = strideBytes
    return true
  }

  /** Switches to its own planes for this span, copying in any borrowed samples, or clearing them if there are none. */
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

  /** Applies the transport's declick fade. */
  declick(span: Span): void {
    if (this.planesAddress === 0 || span.fadeSlope === 0) return
    this.makeWritable(span)
    for (let plane = 0; plane < this.planeCount; plane++) {
      const samples = this.planesAddress + plane * this.strideBytes + span.offset * 4
      this.#heap.kernels.fade(samples, span.frames, span.fadeLevel, span.fadeSlope, span.declickFrames)
    }
  }

  /** Clears its own planes for a whole block and selects them, so that other strips can mix into a bus. */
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
