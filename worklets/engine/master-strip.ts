import type { Plan } from '../../src/mix/plan.ts'
import { NEPERS_PER_DB, OFF_DB } from '../../src/mix/scales/decibels.ts'
import type { Controls } from './controls.ts'
import type { Heap } from './heap.ts'
import { Planes } from './planes.ts'
import type { Room } from './room.ts'
import { Routes } from './routes.ts'
import { Strip } from './strip.ts'
import { BLOCK_BYTES } from './timing.ts'

/** The bus that channels add to, and its fader. It has a lane for each speaker, then any object tracks. */
export class MasterStrip extends Strip {
  readonly room: Room
  readonly bus: Planes
  readonly output: Planes
  readonly routes: Routes
  readonly #controls: Controls<'master'>
  readonly #makeUpDb: number

  constructor(heap: Heap, controls: Controls<'master'>, room: Room, { tracks, makeUpDb }: Plan) {
    super()
    this.#controls = controls
    this.#makeUpDb = makeUpDb
    this.room = room
    this.bus = new Planes(heap, tracks)
    this.output = new Planes(heap, tracks)
    this.routes = new Routes(heap, tracks)
    for (let track = 0; track < tracks; track++) this.routes.connect(track, track, this.output.lane(track))
    this.use([this.routes])
  }

  clear(): void {
    this.bus.clear()
    this.output.clear()
  }

  override dispose(): void {
    super.dispose()
    this.bus.dispose()
    this.output.dispose()
  }

  protected computeGains(): void {
    const { gains } = this.routes
    const gainDb = this.#controls.gain.value
    const gain = gainDb <= OFF_DB ? 0 : Math.exp((gainDb + this.#makeUpDb) * NEPERS_PER_DB)
    for (let track = 0; track < gains.length; track++) gains[track] = gain
  }

  protected mix(routes: Routes, offset: number, frames: number): void {
    routes.mix(this.bus.address, BLOCK_BYTES, offset, frames)
  }
}
