import { BLOCK_BYTES, BLOCK_FRAMES } from '../timing.ts'
import type { WasmHeap } from './wasm-heap.ts'

/** A set of planes, each one block long, contiguous in the WebAssembly heap. A plane is one channel of samples. */
export class Planes {
  readonly address: number
  readonly count: number
  /** A typed array for each plane. They are replaced whenever the heap grows. */
  views: readonly Float32Array[] = []
  readonly #heap: WasmHeap

  constructor(heap: WasmHeap, count: number) {
    this.#heap = heap
    this.count = count
    this.address = heap.allocate(count * BLOCK_BYTES)
    heap.onGrowth.add(this.#refreshViews)
    this.#refreshViews()
  }

  planeAddress(index: number): number {
    return this.address + index * BLOCK_BYTES
  }

  clear(): void {
    this.#heap.clear(this.address, this.count * BLOCK_FRAMES)
  }

  dispose(): void {
    this.#heap.onGrowth.delete(this.#refreshViews)
    this.#heap.free(this.address, this.count * BLOCK_BYTES)
  }

  readonly #refreshViews = (): void => {
    const { buffer } = this.#heap.f32
    this.views = Array.from(
      { length: this.count },
      (_, index) => new Float32Array(buffer, this.planeAddress(index), BLOCK_FRAMES),
    )
  }
}
