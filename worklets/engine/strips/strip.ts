import type { StripPath } from '../../../src/mix/parameters/builders.ts'
import type { StripPlan } from '../../../src/mix/plan/plan.ts'
import { busOf } from '../../../src/mix/plan/routing.ts'
import { NEPERS_PER_DB, OFF_DB } from '../../../src/mix/scales/decibels.ts'
import type { NumberRef } from '../../dsp/number-ref.ts'
import type { ControlRegistry, SendControls } from '../controls/control-registry.ts'
import type { Control, Controls } from '../controls/controls.ts'
import type { Insert, InsertHost } from '../inserts/insert.ts'
import type { MasterStrip } from '../master/master-strip.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import { GainStage } from '../routing/gain-stage.ts'
import { Routes } from '../routing/routes.ts'
import type { PanMatrix } from '../spatial/pan-matrix.ts'
import type { SpeakerLayout } from '../spatial/speaker-layout.ts'
import { BLOCK_BYTES, type Span } from '../timing.ts'
import type { SpectrumTap } from './spectrum-tap.ts'
import { StripInput } from './strip-input.ts'

/** Somewhere that a strip's signal goes: its main output, or a send. */
export interface Destination {
  /** Undefined for the master. */
  readonly bus: Strip | undefined
  readonly send: SendControls | undefined
  readonly panMatrix: PanMatrix
  readonly routes: Routes
  /** False while it is muted by a solo on another strip, or while its own strip is a removed bus fading out. */
  open: boolean
}

/** What a strip needs from the rest of the mix graph to connect itself. */
export interface RoutingContext {
  readonly registry: ControlRegistry
  readonly master: MasterStrip
  bus(id: string): Strip
  /** Has a strip listen to a channel, or to none. Returns the address of that channel's side-chain plane, or 0. */
  sidechainAddress(listener: Strip, id: string | undefined): number
}

export type StripControls = Controls<'ch'> | Controls<'bus'>

/**
 * The base of channels and buses: an input, inserts, and routes to each destination. Trim, polarity, level, mute and
 * pan are combined into each route's gain, so together they cost one multiplication per sample.
 */
export abstract class Strip<Own extends StripControls = StripControls>
  extends GainStage
  implements InsertHost<Own>
{
  abstract readonly owner: StripPath
  abstract plan: StripPlan & { readonly objectTrack?: number }
  readonly heap: WasmHeap
  readonly sampleRate: number
  readonly controls: Own
  readonly maxPlanes: number
  readonly input: StripInput
  readonly reductionsDb = new Float64Array(2)
  speakerLayout!: SpeakerLayout
  sidechainAddress = 0
  /** The main output comes first, then the sends. */
  destinations: readonly Destination[] = []
  /** Set while this strip's spectrum is displayed. It captures the signal after the inserts. */
  spectrumTap: SpectrumTap | undefined
  /** Scratch flags for `applySolos`. */
  inSolo = false
  leadsToSolo = false
  soloChanged = false
  protected inserts: readonly Insert[] = []
  /**
   * The fader in dB, as set by `readFader`. At or below OFF_DB the strip is silent. Assign it in plain statements: V8
   * may allocate a heap number for a conditional expression between a float and an imported constant.
   */
  protected faderDb = 0.5
  readonly #trim: Control
  readonly #invert: Control
  #destinationsByName = new Map<string, Destination>()
  #master: MasterStrip | undefined
  #peaks = new Float64Array(0)
  #hasActiveInsert = false
  #runsInserts = false

  constructor(heap: WasmHeap, sampleRate: number, controls: Own, maxPlanes: number) {
    super()
    this.heap = heap
    this.sampleRate = sampleRate
    this.controls = controls
    this.maxPlanes = maxPlanes
    this.input = new StripInput(heap, maxPlanes)
    this.#trim = controls.trim
    this.#invert = controls.invert
  }

  abstract get soloed(): boolean

  protected abstract readFader(): void

  protected abstract planeCountFor(speakerLayout: SpeakerLayout): number

  protected abstract createOutputMatrix(): PanMatrix

  protected abstract createSendMatrix(pan: NumberRef): PanMatrix

  /** Whether any insert must keep running after the input goes silent. */
  get ringing(): boolean {
    for (let each = 0; this.#hasActiveInsert && each < this.inserts.length; each++)
      if (this.inserts[each]!.ringing) return true
    return false
  }

  /**
   * Builds the destinations from the plan. One that has not changed is kept. One that has changed ramps out while its
   * replacement ramps in.
   */
  connect(context: RoutingContext): void {
    const { owner, plan } = this
    const { master, registry } = context
    const planeCount = this.planeCountFor(master.speakerLayout)
    const kept =
      master === this.#master && planeCount === this.input.planeCount ? this.#destinationsByName : undefined
    this.#master = master
    this.speakerLayout = master.speakerLayout
    this.input.planeCount = planeCount
    this.sidechainAddress = context.sidechainAddress(this, plan.key)

    const destination = (
      name: string,
      busId: string | undefined,
      send?: SendControls,
    ): [string, Destination] => {
      const bus = busId === undefined ? undefined : context.bus(busId)
      const old = kept?.get(name)
      if (old && old.bus === bus && old.send === send) return [name, old]
      const panMatrix = send ? this.createSendMatrix(send.pan) : this.createOutputMatrix()
      const routes = new Routes(this.heap, panMatrix.connections.length)
      const first = bus ? bus.input.ownAddress : master.bus.planeAddress(plan.stemTrack ?? 0)
      for (const [route, [plane, column]] of panMatrix.connections.entries()) {
        const isSpeaker = column < this.speakerLayout.speakerCount
        routes.connect(
          route,
          plane,
          isSpeaker ? first + column * BLOCK_BYTES : master.bus.planeAddress(plan.objectTrack! + plane),
        )
      }
      return [name, { bus, send, panMatrix, routes, open: true }]
    }
    const sends = plan.sends.map((id) => destination(`send/${id}`, id, registry.send(owner, id)))
    this.#destinationsByName = new Map([destination(plan.output, busOf(plan.output)), ...sends])
    this.destinations = [...this.#destinationsByName.values()]
    this.#peaks = new Float64Array(this.destinations[0]!.routes.count)
    this.setRoutes(this.destinations.map(({ routes }) => routes))
  }

  /** Call when its automation may have changed. */
  followLanes(registry: ControlRegistry): void {
    this.automatedNumbers = registry.automatedNumbers(this.owner)
  }

  override update(frame: number, rampFrames: number): void {
    super.update(frame, rampFrames)
    for (let each = 0; each < this.inserts.length; each++) {
      this.inserts[each]!.update(rampFrames)
      this.#hasActiveInsert ||= this.inserts[each]!.active
    }
  }

  override render(span: Span): void {
    this.#runsInserts = this.#hasActiveInsert && (this.input.planesAddress !== 0 || this.ringing)
    if (this.#runsInserts && this.input.planesAddress === 0) this.input.makeWritable(span)
    super.render(span)
    this.spectrumTap?.capture(this.input, span)
    if (!this.#hasActiveInsert) return
    this.#hasActiveInsert = false
    for (let each = 0; each < this.inserts.length; each++)
      this.#hasActiveInsert ||= this.inserts[each]!.active
  }

  /**
   * Writes four values: left and right peaks after the fader and pan, then the compressor's and the gate's reduction.
   */
  takeMeters(into: Float64Array, index: number): void {
    const { routes, panMatrix } = this.destinations[0]!
    routes.takePeaks(this.#peaks, 0)
    panMatrix.writeMeters(this.#peaks, into, index)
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

  protected override process(offset: number, frames: number, automated: boolean): void {
    for (let each = 0; this.#hasActiveInsert && each < this.inserts.length; each++) {
      const insert = this.inserts[each]!
      if (!insert.active) continue
      if (automated) insert.followAutomation(frames)
      if (this.#runsInserts) insert.process(this.input, offset, frames)
      // The strip is silent, so the insert can jump to its settings without a ramp.
      else insert.update(0)
    }
  }

  protected computeGains(): void {
    this.readFader()
    for (let each = 0; each < this.destinations.length; each++) {
      const { send, panMatrix, routes, open } = this.destinations[each]!
      const { gains } = routes
      const faderDb = send?.pre.value ? 0 : this.faderDb
      const sendDb = send ? send.gain.value : 0
      const silent = !open || faderDb <= OFF_DB || sendDb <= OFF_DB
      // `dbToGain`, inlined so that no float crosses a call: see NumberRef.
      const gain = silent
        ? 0
        : Math.exp((this.#trim.value + faderDb + sendDb) * NEPERS_PER_DB) * (1 - 2 * this.#invert.value)
      panMatrix.computeGains(gains)
      for (let route = 0; route < gains.length; route++) gains[route] = gains[route]! * gain
    }
  }

  protected mix(routes: Routes, offset: number, frames: number): void {
    routes.mix(this.input.planesAddress, this.input.strideBytes, offset, frames)
  }
}
