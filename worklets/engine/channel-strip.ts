import type { ChannelPlan } from '../../src/mix/plan.ts'
import { NEPERS_PER_DB, OFF_DB, TOP_DB } from '../../src/mix/scales/decibels.ts'
import { type Controls, createControls } from './controls.ts'
import type { Heap } from './heap.ts'
import type { MasterStrip } from './master-strip.ts'
import { Placer } from './placer.ts'
import { Routes } from './routes.ts'
import { Strip } from './strip.ts'
import { StripInput } from './strip-input.ts'
import type { Span } from './timing.ts'

interface Output {
  readonly master: MasterStrip
  readonly placer: Placer
  readonly routes: Routes
  readonly peaks: Float64Array
}

/** Trim, polarity, level, mute and pan are all plain gains, so they cost one multiplication between them. */
export class ChannelStrip extends Strip {
  readonly controls = createControls('ch')
  readonly input: StripInput
  /** Another channel is soloed, and this one is not. */
  soloedOut = false
  readonly #heap: Heap
  /** A channel outside any gang has one of its own, at its defaults. */
  #gang = createControls('gang')
  #output!: Output

  constructor(heap: Heap) {
    super()
    this.#heap = heap
    this.input = new StripInput(heap)
  }

  get soloed(): boolean {
    return this.controls.solo.value !== 0 || this.#gang.solo.value !== 0
  }

  configure(
    { stereo, objectTrack }: ChannelPlan,
    gang: Controls<'gang'> | undefined,
    master: MasterStrip,
  ): void {
    const lanes = stereo ? 2 : 1
    if (master !== this.#output?.master || lanes !== this.input.laneCount) {
      const { room, bus } = master
      const placer = new Placer(this.controls, room, objectTrack !== undefined)
      const routes = new Routes(this.#heap, lanes * placer.columns)
      for (let route = 0; route < routes.count; route++) {
        const lane = Math.floor(route / placer.columns)
        const column = route % placer.columns
        routes.connect(route, lane, bus.lane(column < room.speakers ? column : objectTrack! + lane))
      }
      this.#output = { master, placer, routes, peaks: new Float64Array(routes.count) }
    }
    this.input.laneCount = lanes
    this.#gang = gang ?? createControls('gang')
    this.use([this.#output.routes])
    this.follow([...Object.values(this.controls), ...Object.values(this.#gang)])
  }

  override render(span: Span): void {
    this.input.declick(span)
    super.render(span)
    this.input.silence()
  }

  /** Two bars: what goes to the front pair, or, for a strip that goes elsewhere, the power of each lane. */
  takePeaks(into: Float64Array, index: number): void {
    const { routes, placer, peaks } = this.#output
    const { columns, room } = placer
    routes.takePeaks(peaks, 0)
    for (let bar = 0; bar < 2; bar++) {
      const first = Math.min(bar, this.input.laneCount - 1) * columns
      let power = 0
      for (let column = 0; column < columns; column++)
        power += peaks[first + column]! * peaks[first + column]!
      into[index + bar] = placer.onFrontPair
        ? peaks[first + (bar ? room.right : room.left)]!
        : Math.sqrt(power)
    }
  }

  override dispose(): void {
    super.dispose()
    this.input.dispose()
  }

  protected computeGains(): void {
    const { trim, invert, gain, mute } = this.controls
    const { offset } = this.#gang
    const { gains } = this.#output.routes
    // levelDb and dbToGain, written out: see Reading.
    const levelDb = Math.min(gain.value + offset.value, TOP_DB)
    const off = Math.min(gain.value, offset.value, levelDb) <= OFF_DB
    const silent = off || this.soloedOut || mute.value !== 0 || this.#gang.mute.value !== 0
    const fader = silent ? 0 : Math.exp((levelDb + trim.value) * NEPERS_PER_DB) * (1 - 2 * invert.value)
    this.#output.placer.place(this.input.laneCount, gains)
    for (let route = 0; route < gains.length; route++) gains[route] = gains[route]! * fader
  }

  protected mix(routes: Routes, offset: number, frames: number): void {
    routes.mix(this.input.lanes, this.input.stride, offset, frames)
  }
}
