import mixKernels from '../../kernels/mix.as.ts?wasm'

/** See kernels/mix.as.ts. Addresses are in bytes. */
export interface Kernels {
  mixRoutes(
    routes: number,
    count: number,
    planesAddress: number,
    strideBytes: number,
    offset: number,
    frames: number,
  ): void
  addFaded(
    source: number,
    target: number,
    frames: number,
    a: number,
    aStep: number,
    b: number,
    bStep: number,
  ): void
  copy(source: number, target: number, frames: number): void
  clear(target: number, frames: number): void
  fade(samples: number, frames: number, level: number, slope: number, full: number): void
}

const PAGE_BYTES = 65536
const ALIGNMENT = 64

/**
 * The WebAssembly memory that the engine's kernels share, and its allocator. Allocating may grow the memory, which
 * replaces the typed-array views. So keep addresses rather than views, and allocate only between blocks.
 */
export class WasmHeap {
  readonly kernels: Kernels
  /** Listeners that are called after the memory has grown and the views have been replaced. */
  readonly onGrowth = new Set<() => void>()
  bytes: Uint8Array
  f32: Float32Array
  f64: Float64Array
  i32: Int32Array
  readonly #memory = new WebAssembly.Memory({ initial: 2 })
  readonly #modules = new Map<Uint8Array, unknown>()
  readonly #freed = new Map<number, number[]>()
  // The first page is reserved for the module's own data. This also lets address 0 mean "none".
  #top = PAGE_BYTES

  constructor() {
    this.kernels = this.load(mixKernels)
    this.bytes = new Uint8Array(this.#memory.buffer)
    this.f32 = new Float32Array(this.#memory.buffer)
    this.f64 = new Float64Array(this.#memory.buffer)
    this.i32 = new Int32Array(this.#memory.buffer)
  }

  /**
   * Instantiates a kernel module on this memory, once, and returns its exports. The module must have no static data.
   */
  load<Exports>(bytes: Uint8Array<ArrayBuffer>): Exports {
    if (!this.#modules.has(bytes)) {
      const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), {
        env: { memory: this.#memory },
      })
      this.#modules.set(bytes, exports)
    }
    return this.#modules.get(bytes) as Exports
  }

  /** Returns the address of `size` zeroed bytes. */
  allocate(size: number): number {
    const reused = this.#freed.get(size)?.pop()
    if (reused !== undefined) {
      this.bytes.fill(0, reused, reused + size)
      return reused
    }
    const address = this.#top
    this.#top += Math.ceil(size / ALIGNMENT) * ALIGNMENT
    if (this.#top > this.bytes.length) {
      this.#memory.grow(Math.ceil((this.#top - this.bytes.length) / PAGE_BYTES))
      this.bytes = new Uint8Array(this.#memory.buffer)
      this.f32 = new Float32Array(this.#memory.buffer)
      this.f64 = new Float64Array(this.#memory.buffer)
      this.i32 = new Int32Array(this.#memory.buffer)
      for (const listener of this.onGrowth) listener()
    }
    return address
  }

  free(address: number, size: number): void {
    const freed = this.#freed.get(size)
    if (freed) freed.push(address)
    else this.#freed.set(size, [address])
  }

  clear(address: number, frames: number): void {
    this.kernels.clear(address, frames)
  }

  /** If the two ranges overlap, the target must be at the lower address. */
  copy(source: number, target: number, frames: number): void {
    this.kernels.copy(source, target, frames)
  }
}
