import type { StripPlan } from '../../src/mix/plan/plan.ts'
import { busOf } from '../../src/mix/plan/routing.ts'
import { NEPERS_PER_DB, OFF_DB } from '../../src/mix/scales/decibels.ts'
import type { Reading } from '../dsp/reading.ts'
import type { ControlBoard, SendControls } from './control-board.ts'
import type { Control, Controls } from './controls.ts'
import type { Heap } from './heap.ts'
import type { Insert, InsertHost } from './insert.ts'
import type { MasterStrip } from './master-strip.ts'
import type { Placing } from './placing.ts'
import type { Room } from './room.ts'
import { Routes } from './routes.ts'
import type { Scope } from './scope.ts'
import { Strip } from './strip.ts'
import { StripInput } from './strip-input.ts'
import { BLOCK_BYTES, type Span } from './timing.ts'

/** One way out of a strip: its output, or a send. */
export interface Outlet {
  /** Undefined for the master. */
  readonly bus: DeskStrip | undefined
  readonly send: SendControls | undefined
  readonly placing: Placing
  readonly routes: Routes
  /** False while a solo elsewhere closes it. */
  open: boolean
}

/** The rest of the desk, as a strip is wired into it. */
export interface Patch {
  readonly board: ControlBoard
  readonly master: MasterStrip
  bus(id: string): DeskStrip
  /** The lane in which a channel gives its level to side-chains. */
  keyLane(id: string): number
}

export type StripControls = Controls<'ch'> | Controls<'bus'>

/** What channels and buses share. Trim, polarity, level, mute and pan cost one multiplication between them. */
export abstract class DeskStrip<Own extends StripControls = StripControls>
  extends Strip
  implements InsertHost<Own>
{
  readonly heap: Heap
  readonly sampleRate: number
  readonly controls: Own
  readonly maxLanes: number
  readonly input: StripInput
  readonly reductionsDb = new Float64Array(2)
  room!: Room
  keyLane = 0
  /** Its output comes first. */
  outlets: readonly Outlet[] = []
  /** Given what leaves the inserts, while a spectrum of this strip is on show. */
  scope: Scope | undefined
  /** Working marks for the solo logic. */
  heard = false
  leadsToSolo = false
  protected inserts: readonly Insert[] = []
  /**
   * The fader in dB, as `readFader` leaves it; at or below OFF_DB it is silent. Assign it in plain statements: a
   * conditional between a fraction and an imported constant boxes the fraction.
   */
  protected faderDb = 0.5
  readonly #trim: Control
  readonly #invert: Control
  #wiring = new Map<string, Outlet>()
  #master: MasterStrip | undefined
  #peaks = new Float64Array(0)
  #busy = false
  #processing = false

  constructor(heap: Heap, sampleRate: number, controls: Own, maxLanes: number) {
    super()
    this.heap = heap
    this.sampleRate = sampleRate
    this.controls = controls
    this.maxLanes = maxLanes
    this.input = new StripInput(heap, maxLanes)
    this.#trim = controls.trim
    this.#invert = controls.invert
  }

  abstract get soloed(): boolean

  protected abstract readFader(): void

  protected abstract placeOutput(plan: StripPlan): Placing

  protected abstract placeSend(pan: Reading): Placing

  /** Whether an insert would go on sounding if the input stopped. */
  get ringing(): boolean {
    for (let each = 0; this.#busy && each < this.inserts.length; each++)
      if (this.inserts[each]!.ringing) return true
    return false
  }

  /** An outlet that goes where it did is kept; one that does not ramps out while its successor ramps in. */
  protected wire(
    owner: string,
    plan: StripPlan & { objectTrack?: number },
    lanes: number,
    patch: Patch,
  ): void {
    const { master, board } = patch
    const kept = master === this.#master && lanes === this.input.laneCount ? this.#wiring : undefined
    this.#master = master
    this.room = master.room
    this.input.laneCount = lanes
    this.keyLane = plan.key === undefined ? 0 : patch.keyLane(plan.key)

    const outlet = (name: string, busId: string | undefined, send?: SendControls): [string, Outlet] => {
      const bus = busId === undefined ? undefined : patch.bus(busId)
      const old = kept?.get(name)
      if (old && old.bus === bus && old.send === send) return [name, old]
      const placing = send ? this.placeSend(send.pan) : this.placeOutput(plan)
      const routes = new Routes(this.heap, placing.wires.length)
      const first = bus ? bus.input.own : master.bus.lane(plan.stemTrack ?? 0)
      for (const [route, [lane, column]] of placing.wires.entries()) {
        const isSpeaker = column < this.room.speakers
        routes.connect(
          route,
          lane,
          isSpeaker ? first + column * BLOCK_BYTES : master.bus.lane(plan.objectTrack! + lane),
        )
      }
      return [name, { bus, send, placing, routes, open: true }]
    }
    const sends = plan.sends.map((id) => outlet(`send/${id}`, id, board.send(owner, id)))
    this.#wiring = new Map([outlet(plan.output, busOf(plan.output)), ...sends])
    this.outlets = [...this.#wiring.values()]
    this.#peaks = new Float64Array(this.outlets[0]!.routes.count)
    this.use(this.outlets.map(({ routes }) => routes))
  }

  override update(frame: number, rampFrames: number): void {
    super.update(frame, rampFrames)
    for (let each = 0; each < this.inserts.length; each++) {
      this.inserts[each]!.update(rampFrames)
      this.#busy ||= this.inserts[each]!.active
    }
  }

  override render(span: Span): void {
    this.#processing = this.#busy && (this.input.lanes !== 0 || this.ringing)
    if (this.#processing && this.input.lanes === 0) this.input.makeWritable(span)
    super.render(span)
    this.scope?.capture(this.input, span)
    if (!this.#busy) return
    this.#busy = false
    for (let each = 0; each < this.inserts.length; each++) this.#busy ||= this.inserts[each]!.active
  }

  /** Two bars after the fader and the pan, then the compressor's and the gate's reduction. */
  takeMeters(into: Float64Array, index: number): void {
    const { routes, placing } = this.outlets[0]!
    routes.takePeaks(this.#peaks, 0)
    placing.meter(this.#peaks, into, index)
    for (let each = 0; each < 2; each++) {
      into[index + 2 + each] = this.reductionsDb[each]!
      this.reductionsDb[each] = 0
    }
  }

  override dispose(): void {
    super.dispose()
    this.input.dispose()
    for (const insert of this.inserts) insert.dispose()
  }

  protected override process(offset: number, frames: number, glided: boolean): void {
    for (let each = 0; this.#busy && each < this.inserts.length; each++) {
      const insert = this.inserts[each]!
      if (!insert.active) continue
      if (glided) insert.glide(frames)
      if (this.#processing) insert.process(this.input, offset, frames)
      // With nothing to hear, it need not take its time.
      else insert.update(0)
    }
  }

  protected computeGains(): void {
    this.readFader()
    for (let each = 0; each < this.outlets.length; each++) {
      const { send, placing, routes, open } = this.outlets[each]!
      const { gains } = routes
      const faderDb = send?.pre.value ? 0 : this.faderDb
      const sendDb = send ? send.gain.value : 0
      const silent = !open || faderDb <= OFF_DB || sendDb <= OFF_DB
      // dbToGain, written out: see Reading.
      const gain = silent
        ? 0
        : Math.exp((this.#trim.value + faderDb + sendDb) * NEPERS_PER_DB) * (1 - 2 * this.#invert.value)
      placing.place(gains)
      for (let route = 0; route < gains.length; route++) gains[route] = gains[route]! * gain
    }
  }

  protected mix(routes: Routes, offset: number, frames: number): void {
    routes.mix(this.input.lanes, this.input.stride, offset, frames)
  }
}
