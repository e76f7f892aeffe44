import { levelDb } from '../../src/mix/levels.ts'
import { dbToGain } from '../../src/mix/scales/decibels.ts'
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
    const silent = this.soloedOut || mute.value !== 0 || this.#gang.mute.value !== 0
    let fader = silent ? 0 : dbToGain(levelDb(gain.value, this.#gang.offset.value))
    if (trim.value !== 0) fader *= dbToGain(trim.value)
    if (invert.value !== 0) fader = -fader
    if (this.input.laneCount === 2) balanceStereo(pan.value, gains)
    else panMono(pan.value, gains)
    gains[0] = gains[0]! * fader
    gains[1] = gains[1]! * fader
  }

  protected mix(offset: number, frames: number): void {
    this.routes.mix(this.input.lanes, this.input.stride, offset, frames)
  }
}
