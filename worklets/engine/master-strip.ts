import { NEPERS_PER_DB, OFF_DB } from '../../src/mix/scales/decibels.ts'
import { createControls } from './controls.ts'
import type { Heap } from './heap.ts'
import { Routes } from './routes.ts'
import { Strip } from './strip.ts'
import { BLOCK_BYTES, BLOCK_FRAMES } from './timing.ts'

/** The bus that channels add to, and the fader between it and the outputs. */
export class MasterStrip extends Strip {
  readonly controls = createControls('master')
  /** The address of each speaker's lane of the bus. */
  readonly lanes: readonly number[]
  readonly #heap: Heap
  readonly #output: number
  #outputs: Float32Array[] = []

  constructor(heap: Heap, speakers: number) {
    super(new Routes(heap, speakers))
    this.#heap = heap
    const bus = heap.allocate(2 * speakers * BLOCK_BYTES)
    this.#output = bus + speakers * BLOCK_BYTES
    this.lanes = Array.from({ length: speakers }, (_, speaker) => bus + speaker * BLOCK_BYTES)
    for (let speaker = 0; speaker < speakers; speaker++) {
      this.routes.connect(speaker, speaker, this.#output + speaker * BLOCK_BYTES)
    }
    this.refreshViews()
  }

  /** The finished block, a plane for each speaker. */
  get outputs(): readonly Float32Array[] {
    return this.#outputs
  }

  configure(): void {
    this.follow(Object.values(this.controls))
  }

  /** Call after allocating from the heap. */
  refreshViews(): void {
    const { buffer } = this.#heap.f32
    this.#outputs = this.lanes.map(
      (_, lane) => new Float32Array(buffer, this.#output + lane * BLOCK_BYTES, BLOCK_FRAMES),
    )
  }

  clear(): void {
    this.#heap.clear(this.lanes[0]!, 2 * this.lanes.length * BLOCK_FRAMES)
  }

  protected computeGains(): void {
    const gainDb = this.controls.gain.value
    const gain = gainDb <= OFF_DB ? 0 : Math.exp(gainDb * NEPERS_PER_DB)
    for (let speaker = 0; speaker < this.gains.length; speaker++) this.gains[speaker] = gain
  }

  protected mix(offset: number, frames: number): void {
    this.routes.mix(this.lanes[0]!, BLOCK_BYTES, offset, frames)
  }
}
