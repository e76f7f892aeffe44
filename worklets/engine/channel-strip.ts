import { NEPERS_PER_DB, OFF_DB, TOP_DB } from '../../src/mix/scales/decibels.ts'
import { balanceStereo, panMono } from '../dsp/pan-law.ts'
import { type Controls, createControls } from './controls.ts'
import type { Heap } from './heap.ts'
import { Routes } from './routes.ts'
import { Strip } from './strip.ts'
import { StripInput } from './strip-input.ts'
import type { Span } from './timing.ts'

/** Trim, polarity, level, mute and pan are all plain gains, so they cost one multiplication between them. */
export class ChannelStrip extends Strip {
  readonly controls = createControls('ch')
  readonly input: StripInput
  /** Another channel is soloed, and this one is not. */
  soloedOut = false
  /** A channel outside any gang has one of its own, at its defaults. */
  #gang = createControls('gang')

  constructor(heap: Heap) {
    super(new Routes(heap, 2))
    this.input = new StripInput(heap)
  }

  get soloed(): boolean {
    return this.controls.solo.value !== 0 || this.#gang.solo.value !== 0
  }

  configure(stereo: boolean, gang: Controls<'gang'> | undefined, busLanes: readonly number[]): void {
    this.input.laneCount = stereo ? 2 : 1
    this.#gang = gang ?? createControls('gang')
    this.routes.connect(0, 0, busLanes[0]!)
    this.routes.connect(1, stereo ? 1 : 0, busLanes[1]!)
    this.follow([...Object.values(this.controls), ...Object.values(this.#gang)])
  }

  override render(span: Span): void {
    this.input.declick(span)
    super.render(span)
    this.input.silence()
  }

  dispose(): void {
    this.routes.dispose()
    this.input.dispose()
  }

  protected computeGains(): void {
    const { trim, invert, gain, pan, mute } = this.controls
    const { gains } = this
    const { offset } = this.#gang
    // levelDb and dbToGain, written out: see Reading.
    const levelDb = Math.min(gain.value + offset.value, TOP_DB)
    const off = Math.min(gain.value, offset.value, levelDb) <= OFF_DB
    const silent = off || this.soloedOut || mute.value !== 0 || this.#gang.mute.value !== 0
    const fader = silent ? 0 : Math.exp((levelDb + trim.value) * NEPERS_PER_DB) * (1 - 2 * invert.value)
    if (this.input.laneCount === 2) balanceStereo(pan, gains)
    else panMono(pan, gains)
    gains[0] = gains[0]! * fader
    gains[1] = gains[1]! * fader
  }

  protected mix(offset: number, frames: number): void {
    this.routes.mix(this.input.lanes, this.input.stride, offset, frames)
  }
}
