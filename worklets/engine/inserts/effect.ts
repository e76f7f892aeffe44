import { EFFECT_NAMES } from '../../../src/mix/parameters/processing-parameters.ts'
import effectBytes from '../../kernels/effect.as.ts?wasm'
import type { Control, Controls } from '../controls/controls.ts'
import { BLOCK_BYTES, BLOCK_FRAMES } from '../timing.ts'
import { GainTable } from './gain-table.ts'
import type { Insert, InsertHost, StridedPlanes } from './insert.ts'

export type EffectHost = InsertHost<Controls<'bus'>>

/** See kernels/effect.as.ts. */
interface Kernels {
  firstAudibleFrame(planesAddress: number, planeCount: number, frames: number): number
  blend(planesAddress: number, wet: number, planeCount: number, frames: number, gains: number): void
}

const DRY = 0
const WET = 1
/** The index in the gain table at which a subclass's own gains begin. */
export const OWN_GAINS = 4

/**
 * The base of the reverb and the delay: switching on and off, the dry/wet mix, and sleeping once the tail has died. An
 * effect wakes on the exact frame at which signal reaches it, always in the same state, so its output does not depend
 * on how long it has slept.
 */
export abstract class Effect implements Insert {
  active = false
  ringing = false
  protected readonly host: EffectHost
  readonly #choice: number
  readonly #mix: Control
  readonly #gainCount: number
  #parts: { readonly kernels: Kernels; readonly gainTable: GainTable; readonly wet: number } | undefined
  /**
   * This never shrinks during a tail, because after a change of layout the old layout's planes are still fading out.
   */
  #planeCount = 0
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

  /** The longest that a signal can stay inside the effect before it comes out. */
  protected abstract get longestDelayFrames(): number

  /**
   * Allocates any memory that is still missing. This happens only between blocks, because neither the choice of effect
   * nor the layout can be automated.
   */
  protected abstract allocateState(): void

  /**
   * Computes the target gains from the controls. Input gains must be 0 while the effect is off, so that its input fades
   * in when it is switched on.
   */
  protected abstract computeTargets(gains: Float32Array): void

  /** Writes the wet signal at `wet`, from frame 0. Returns whether any audible signal was taken in or fed back. */
  protected abstract render(
    input: number,
    wet: number,
    planeCount: number,
    frames: number,
    gains: number,
  ): boolean

  protected abstract reset(): void

  update(rampFrames: number): void {
    if (!this.on && !this.active) return
    this.#parts ??= this.#allocate()
    this.allocateState()
    this.active = true
    this.followAutomation(rampFrames)
    this.#deactivateIfOff()
  }

  followAutomation(frames: number): void {
    const { gainTable } = this.#parts!
    const wet = this.on ? this.#mix.value / 100 : 0
    gainTable.targets[DRY] = 1 - wet
    gainTable.targets[WET] = wet
    this.computeTargets(gainTable.targets)
    gainTable.rampToTargets(frames)
  }

  process({ planesAddress, planeCount }: StridedPlanes, offset: number, frames: number): void {
    const start = planesAddress + offset * 4
    this.#planeCount = this.ringing ? Math.max(planeCount, this.#planeCount) : planeCount
    const silentFrames = this.ringing ? 0 : this.#parts!.kernels.firstAudibleFrame(start, planeCount, frames)
    if (silentFrames > 0) this.#run(start, silentFrames)
    if (silentFrames < frames) {
      this.ringing = true
      this.#run(start + silentFrames * 4, frames - silentFrames)
    }
    this.#deactivateIfOff()
  }

  dispose(): void {
    if (!this.#parts) return
    this.#parts.gainTable.dispose()
    this.host.heap.free(this.#parts.wet, this.host.maxPlanes * BLOCK_BYTES)
  }

  #run(planesAddress: number, frames: number): void {
    const { kernels, gainTable, wet } = this.#parts!
    gainTable.advance(frames)
    if (this.ringing) {
      const hasSignal = this.render(planesAddress, wet, this.#planeCount, frames, gainTable.address)
      this.#quietFrames = hasSignal ? 0 : this.#quietFrames + frames
    }
    kernels.blend(planesAddress, wet, this.#planeCount, frames, gainTable.address)
    if (this.#quietFrames > this.longestDelayFrames) this.#sleep()
  }

  #deactivateIfOff(): void {
    if (this.on || this.#parts!.gainTable.moving) return
    this.active = false
    this.#sleep()
  }

  #sleep(): void {
    this.ringing = false
    this.#quietFrames = 0
    this.host.heap.clear(this.#parts!.wet, this.host.maxPlanes * BLOCK_FRAMES)
    this.reset()
  }

  #allocate(): { kernels: Kernels; gainTable: GainTable; wet: number } {
    const { heap, maxPlanes } = this.host
    const gainTable = new GainTable(heap, this.#gainCount)
    gainTable.targets[DRY] = 1
    gainTable.rampToTargets(0)
    return { kernels: heap.load(effectBytes), gainTable, wet: heap.allocate(maxPlanes * BLOCK_BYTES) }
  }
}
