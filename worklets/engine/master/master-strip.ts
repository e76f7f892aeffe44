import type { MasterPlan } from '../../../src/mix/plan/plan.ts'
import { canLimit } from '../../../src/mix/plan/tails.ts'
import { NEPERS_PER_DB, OFF_DB } from '../../../src/mix/scales/decibels.ts'
import type { Controls } from '../controls/controls.ts'
import { Planes } from '../memory/planes.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import { REPORT } from '../protocol.ts'
import { GainStage } from '../routing/gain-stage.ts'
import { Routes } from '../routing/routes.ts'
import type { SpeakerLayout } from '../spatial/speaker-layout.ts'
import { BLOCK_BYTES } from '../timing.ts'
import { Limiter } from './limiter.ts'

/** The master bus, with its fader and limiter. It has a plane for each speaker, then one for each ADM object track. */
export class MasterStrip extends GainStage {
  readonly speakerLayout: SpeakerLayout
  readonly bus: Planes
  readonly output: Planes
  readonly #routes: Routes
  readonly #limiter: Limiter | undefined
  readonly #controls: Controls<'master'>
  readonly #makeUpDb: number

  constructor(heap: WasmHeap, controls: Controls<'master'>, speakerLayout: SpeakerLayout, plan: MasterPlan) {
    super()
    const { tracks, makeUpDb, sampleRate } = plan
    this.#controls = controls
    this.#makeUpDb = makeUpDb
    this.speakerLayout = speakerLayout
    this.bus = new Planes(heap, tracks)
    this.output = new Planes(heap, tracks)
    this.#routes = new Routes(heap, tracks)
    for (let track = 0; track < tracks; track++)
      this.#routes.connect(track, track, this.output.planeAddress(track))
    this.setRoutes([this.#routes])
    this.#limiter = canLimit(plan) ? new Limiter(heap, sampleRate, controls, this.output) : undefined
  }

  /** Takes over the limiter state of the previous layout's master, which is about to crossfade to this one. */
  takeOverFrom(previous: MasterStrip): void {
    if (previous.#limiter) this.#limiter?.takeOverFrom(previous.#limiter)
  }

  override update(frame: number, rampFrames: number): void {
    super.update(frame, rampFrames)
    this.#limiter?.update(rampFrames)
  }

  /** Writes the master's peaks and the limiter's gain reduction into a report. */
  takeMeters(report: Float64Array): void {
    report[REPORT.speakers] = this.output.count
    report[REPORT.limitingDb] = 0
    this.#routes.takePeaks(report, REPORT.peaks)
    this.#limiter?.takeMeters(report)
  }

  clear(): void {
    this.bus.clear()
    this.output.clear()
  }

  override dispose(): void {
    super.dispose()
    this.bus.dispose()
    this.output.dispose()
    this.#limiter?.dispose()
  }

  protected computeGains(): void {
    const { gains } = this.#routes
    const gainDb = this.#controls.gain.value
    const gain = gainDb <= OFF_DB ? 0 : Math.exp((gainDb + this.#makeUpDb) * NEPERS_PER_DB)
    for (let track = 0; track < gains.length; track++) gains[track] = gain
  }

  protected mix(routes: Routes, offset: number, frames: number): void {
    routes.mix(this.bus.address, BLOCK_BYTES, offset, frames)
    this.#limiter?.process(offset, frames)
  }
}
