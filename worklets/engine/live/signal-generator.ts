import type { Value } from '../../../src/mix/mix.ts'
import { addressIn, type NameOf } from '../../../src/mix/parameters/builders.ts'
import { GENERATOR_SIGNALS } from '../../../src/mix/parameters/parameters.ts'
import { NEPERS_PER_DB } from '../../../src/mix/scales/decibels.ts'
import { PinkNoise } from '../../dsp/pink-noise.ts'
import { createControls } from '../controls/controls.ts'
import type { MasterStrip } from '../master/master-strip.ts'
import { Planes } from '../memory/planes.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import type { SoundSource } from '../playback/sound-source.ts'
import { GainStage } from '../routing/gain-stage.ts'
import { Routes } from '../routing/routes.ts'
import type { SpeakerLayout } from '../spatial/speaker-layout.ts'
import { BLOCK_BYTES, type Span } from '../timing.ts'

const FADE_SECONDS = 0.02
const STEP_SECONDS = 1.5
const GAP_SECONDS = 0.5
const SINE = GENERATOR_SIGNALS.indexOf('sine')
const WALK = GENERATOR_SIGNALS.indexOf('walk')

/** The order in which the walk signal visits the speakers: clockwise from front left, layer by layer, then the LFEs. */
function walkOrder({ layout: { speakers } }: SpeakerLayout): number[] {
  const rank = (index: number): number => {
    const { lfe, elevationDeg, azimuthDeg } = speakers[index]!
    const layer = lfe ? 200 : elevationDeg < 0 ? 100 : elevationDeg
    return layer * 360 + (((elevationDeg ? 45 : 30) - azimuthDeg + 360) % 360)
  }
  return speakers.map((_, index) => index).sort((a, b) => rank(a) - rank(b))
}

/**
 * The line-up generator: sine, pink noise, or noise that walks round the speakers. It is added after the master's fader
 * and limiter, so that its level is exact. Each speaker has one route from the sine and one from the noise, and every
 * change is a ramp of those routes' gains.
 */
export class SignalGenerator extends GainStage implements SoundSource {
  readonly strip = undefined
  readonly #controls = createControls('generator')
  readonly #heap: WasmHeap
  readonly #sampleRate: number
  readonly #fadeFrames: number
  readonly #soundFrames: number
  readonly #stepFrames: number
  readonly #signals: Planes
  readonly #noise: PinkNoise
  #master!: MasterStrip
  #routes!: Routes
  #peaks = new Float64Array(0)
  #order: readonly number[] = []
  #phaseTurns = 0.5
  #step = 0
  #intoStepFrames = 0
  #fadeOutFramesLeft = 0

  constructor(heap: WasmHeap, sampleRate: number) {
    super()
    this.#heap = heap
    this.#sampleRate = sampleRate
    this.#fadeFrames = Math.round(FADE_SECONDS * sampleRate)
    this.#soundFrames = Math.round(STEP_SECONDS * sampleRate)
    this.#stepFrames = Math.round((STEP_SECONDS + GAP_SECONDS) * sampleRate)
    this.#signals = new Planes(heap, 2)
    this.#noise = new PinkNoise(sampleRate)
  }

  get finished(): boolean {
    return this.#fadeOutFramesLeft <= 0
  }

  /** The index of the speaker that the walk signal is on, or −1 if it is not running. */
  get speaker(): number {
    return this.#walking ? this.#order[this.#step % this.#order.length]! : -1
  }

  startOffsetIn(): number {
    return 0
  }

  connect(master: MasterStrip): void {
    const { speakerCount } = master.speakerLayout
    this.#master = master
    this.#order = walkOrder(master.speakerLayout)
    this.#routes = new Routes(this.#heap, 2 * speakerCount)
    this.#peaks = new Float64Array(2 * speakerCount)
    for (let route = 0; route < 2 * speakerCount; route++)
      this.#routes.connect(route, route % 2, master.output.planeAddress(route >> 1))
    this.setRoutes([this.#routes])
  }

  /** Call it after `connect` too, even with no values. */
  write(values: ReadonlyMap<string, Value>): void {
    for (const [name, control] of Object.entries(this.#controls)) {
      const value = values.get(addressIn('generator', name as NameOf<'generator'>))
      if (value !== undefined) control.write(value)
    }
    if (!this.#walking) this.#step = this.#intoStepFrames = 0
    if (this.#controls.on.value) this.#fadeOutFramesLeft = this.#fadeFrames
    this.update(0, this.finished ? 0 : this.#fadeFrames)
  }

  override render(span: Span): void {
    const sine = this.#signals.views[0]!
    const turnsPerFrame = this.#controls.freq.value / this.#sampleRate
    for (let frame = span.offset; frame < span.offset + span.frames; frame++) {
      sine[frame] = Math.sin(2 * Math.PI * this.#phaseTurns)
      this.#phaseTurns = (this.#phaseTurns + turnsPerFrame) % 1
    }
    this.#noise.fill(this.#signals.views[1]!, span.offset, span.frames)
    super.render(span)
    if (!this.#controls.on.value) this.#fadeOutFramesLeft -= span.frames
    if (this.#walking) this.#walk(span.frames)
  }

  /** Merges the generator's peak for each speaker into `peaks`, from `index` on, keeping the higher value. */
  raisePeaks(peaks: Float64Array, index: number): void {
    this.#routes.takePeaks(this.#peaks, 0)
    for (let route = 0; route < this.#peaks.length; route++)
      peaks[index + (route >> 1)] = Math.max(peaks[index + (route >> 1)]!, this.#peaks[route]!)
  }

  protected computeGains(): void {
    const { on, signal, level, everywhere } = this.#controls
    const { gains } = this.#routes
    const { left, right, evenPowerShare, speakerCount } = this.#master.speakerLayout
    gains.fill(0)
    for (let speaker = 0; on.value && speaker < speakerCount; speaker++) {
      const steady = everywhere.value ? evenPowerShare[speaker]! > 0 : speaker === left || speaker === right
      if (this.#walking ? speaker === this.speaker && this.#intoStepFrames < this.#soundFrames : steady)
        gains[2 * speaker + (signal.value === SINE ? 0 : 1)] = Math.exp(level.value * NEPERS_PER_DB)
    }
  }

  protected mix(routes: Routes, offset: number, frames: number): void {
    routes.mix(this.#signals.address, BLOCK_BYTES, offset, frames)
  }

  get #walking(): boolean {
    return this.#controls.on.value !== 0 && this.#controls.signal.value === WALK
  }

  #walk(frames: number): void {
    const sounded = this.#intoStepFrames < this.#soundFrames
    this.#intoStepFrames += frames
    if (this.#intoStepFrames >= this.#stepFrames) {
      this.#intoStepFrames -= this.#stepFrames
      this.#step++
    }
    if (sounded !== this.#intoStepFrames < this.#soundFrames) this.update(0, this.#fadeFrames)
  }
}
