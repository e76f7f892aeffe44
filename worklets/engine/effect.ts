import { EFFECT_NAMES } from '../../src/mix/parameters/processing-parameters.ts'
import effectBytes from '../kernels/effect.as.ts?wasm'
import type { Control, Controls } from './controls.ts'
import { Glides } from './glides.ts'
import type { Insert, InsertHost, Lanes } from './insert.ts'
import { BLOCK_BYTES, BLOCK_FRAMES } from './timing.ts'

export type EffectHost = InsertHost<Controls<'bus'>>

/** See kernels/effect.as.ts. */
interface Kernels {
  firstSound(lanes: number, count: number, frames: number): number
  blend(lanes: number, wet: number, count: number, frames: number, gains: number): void
}

const DRY = 0
const WET = 1
/** Where an effect's own gains begin in the table. */
export const OWN_GAINS = 4

/**
 * What the reverb and the delay share: switching, the mix, and rest. An effect wakes on the very frame that sound
 * reaches it, always in the same state, so what it gives does not depend on how long it has been waiting.
 */
export abstract class Effect implements Insert {
  active = false
  ringing = false
  protected readonly host: EffectHost
  readonly #choice: number
  readonly #mix: Control
  readonly #gainCount: number
  #parts: { readonly kernels: Kernels; readonly glides: Glides; readonly wet: number } | undefined
  /** While it rings this only grows, as the lanes of a layout that has been left are still fading out. */
  #laneCount = 0
  #quietFrames = 0

  constructor(host: EffectHost, name: 'reverb' | 'delay', ownGainCount: number) {
    this.host = host
    this.#choice = EFFECT_NAMES.indexOf(name)
    this.#mix = host.controls[`${name}/mix`]
    this.#gainCount = OWN_GAINS + ownGainCount
  }

  protected get on(): boolean {
    return this.host.controls.effect.value === this.#choice
  }

  /** For how long a sound could lie in it unheard. */
  protected abstract get memoryFrames(): number

  /** Takes any memory that it lacks. Neither the effect nor the layout is automated, so that is between blocks. */
  protected abstract prepare(): void

  /** Reads the controls. Its input must be closed while it is off, so that what it takes in starts with a fade. */
  protected abstract aim(gains: Float32Array): void

  /** Fills `wet` from its start. Returns whether it took in or fed back any sound. */
  protected abstract render(
    input: number,
    wet: number,
    laneCount: number,
    frames: number,
    gains: number,
  ): boolean

  protected abstract reset(): void

  update(rampFrames: number): void {
    if (!this.on && !this.active) return
    this.#parts ??= this.#allocate()
    this.prepare()
    this.active = true
    this.glide(rampFrames)
    this.#retireIfOff()
  }

  glide(frames: number): void {
    const { glides } = this.#parts!
    const wet = this.on ? this.#mix.value / 100 : 0
    glides.targets[DRY] = 1 - wet
    glides.targets[WET] = wet
    this.aim(glides.targets)
    glides.aim(frames)
  }

  process({ lanes, laneCount }: Lanes, offset: number, frames: number): void {
    const start = lanes + offset * 4
    this.#laneCount = this.ringing ? Math.max(laneCount, this.#laneCount) : laneCount
    const resting = this.ringing ? 0 : this.#parts!.kernels.firstSound(start, laneCount, frames)
    if (resting > 0) this.#run(start, resting)
    if (resting < frames) {
      this.ringing = true
      this.#run(start + resting * 4, frames - resting)
    }
    this.#retireIfOff()
  }

  dispose(): void {
    if (!this.#parts) return
    this.#parts.glides.dispose()
    this.host.heap.free(this.#parts.wet, this.host.maxLanes * BLOCK_BYTES)
  }

  #run(lanes: number, frames: number): void {
    const { kernels, glides, wet } = this.#parts!
    glides.advance(frames)
    if (this.ringing) {
      const heard = this.render(lanes, wet, this.#laneCount, frames, glides.address)
      this.#quietFrames = heard ? 0 : this.#quietFrames + frames
    }
    kernels.blend(lanes, wet, this.#laneCount, frames, glides.address)
    if (this.#quietFrames > this.memoryFrames) this.#rest()
  }

  #retireIfOff(): void {
    if (this.on || this.#parts!.glides.moving) return
    this.active = false
    this.#rest()
  }

  #rest(): void {
    this.ringing = false
    this.#quietFrames = 0
    this.host.heap.clear(this.#parts!.wet, this.host.maxLanes * BLOCK_FRAMES)
    this.reset()
  }

  #allocate(): { kernels: Kernels; glides: Glides; wet: number } {
    const { heap, maxLanes } = this.host
    const glides = new Glides(heap, this.#gainCount)
    glides.targets[DRY] = 1
    glides.aim(0)
    return { kernels: heap.load(effectBytes), glides, wet: heap.allocate(maxLanes * BLOCK_BYTES) }
  }
}
