import type { Control } from '../controls/controls.ts'
import type { Insert, StridedPlanes } from './insert.ts'

/**
 * An insert whose controls come down to a few settings, each of which may be moved in a straight line. They
 * glide with automation; on top of that, what is left of a live change ramps to nothing, as a route's gain does.
 */
export abstract class RampedInsert implements Insert {
  active = false
  /** The settings that the controls ask for. */
  protected readonly targets: Float64Array
  /** The settings at the start of the next `run`, and at its end. */
  protected readonly current: Float64Array
  protected readonly next: Float64Array
  readonly #rampOffsets: Float64Array
  readonly #controls: readonly Control[]
  /** Each control's value, then whether it is automated, as last read. */
  readonly #lastRead: Float64Array
  #enabled = false
  #moving = false
  #rampFrames = 0

  constructor(controls: readonly Control[], settings: number) {
    this.#controls = controls
    this.#lastRead = new Float64Array(2 * controls.length).fill(NaN)
    this.targets = new Float64Array(settings)
    this.current = new Float64Array(settings)
    this.next = new Float64Array(settings)
    this.#rampOffsets = new Float64Array(settings)
  }

  abstract get ringing(): boolean

  abstract dispose(): void

  /** Fills `aims`. False if they are neutral, and no automated number could make them otherwise. */
  protected abstract computeTargets(): boolean

  /** It is being brought into a signal that may be sounding: makes `now` neutral. */
  protected abstract startFromNeutral(): void

  /** Tells the kernel to go from `now` to `next` over some frames. */
  protected abstract writeKernelSettings(frames: number): void

  protected abstract runKernel(input: StridedPlanes, offset: number, frames: number): void

  /** Drops what it remembers of the signal. */
  protected abstract clearState(): void

  update(rampFrames: number): void {
    const changed = this.#readControls()
    if (rampFrames === 0 || !(this.active || this.#enabled)) {
      if (changed || this.#moving) this.#jumpToTargets()
    } else if (changed) {
      if (!this.active) {
        this.current.set(this.targets)
        this.startFromNeutral()
      }
      this.rampToTargets(rampFrames)
    }
  }

  followAutomation(): void {
    if (this.#readControls()) this.#moving = true
  }

  process(input: StridedPlanes, offset: number, frames: number): void {
    let done = 0
    while (this.#moving && done < frames) {
      const segmentFrames = Math.min(frames - done, this.#rampFrames || frames)
      this.#advance(segmentFrames, frames - done)
      this.writeKernelSettings(segmentFrames)
      this.runKernel(input, offset + done, segmentFrames)
      this.current.set(this.next)
      done += segmentFrames
    }
    if (done === 0) this.runKernel(input, offset, frames)
    else if (this.#rampFrames === 0) this.#jumpToTargets()
  }

  /** Makes the next `update` aim anew, for a change that is not in the controls. */
  protected invalidate(): void {
    this.#lastRead.fill(NaN)
  }

  /** Sets off from `now` towards `aims`. */
  protected rampToTargets(frames: number): void {
    for (let each = 0; each < this.targets.length; each++)
      this.#rampOffsets[each] = this.current[each]! - this.targets[each]!
    this.#rampFrames = frames
    this.#moving = true
    this.active = true
  }

  /** Aims anew if any control has changed, and says whether one has. */
  #readControls(): boolean {
    const lastRead = this.#lastRead
    let changed = false
    for (let each = 0; each < this.#controls.length; each++) {
      const control = this.#controls[each]!
      const automated = control.automated ? 1 : 0
      if (lastRead[2 * each] === control.value && lastRead[2 * each + 1] === automated) continue
      lastRead[2 * each] = control.value
      lastRead[2 * each + 1] = automated
      changed = true
    }
    if (changed) this.#enabled = this.computeTargets()
    return changed
  }

  /** Fills `next` for `frames` from now, when the automation has `glideFrames` to go. */
  #advance(frames: number, automationFrames: number): void {
    const rampLeft = Math.max(0, this.#rampFrames - frames)
    const offsetKept = rampLeft / Math.max(1, this.#rampFrames)
    const automationKept = 1 - frames / automationFrames
    for (let each = 0; each < this.targets.length; each++) {
      const computeTargets = this.targets[each]!
      const rampOffset = this.#rampOffsets[each]!
      this.next[each] =
        computeTargets +
        (this.current[each]! - rampOffset - computeTargets) * automationKept +
        rampOffset * offsetKept
      this.#rampOffsets[each] = rampOffset * offsetKept
    }
    this.#rampFrames = rampLeft
  }

  #jumpToTargets(): void {
    this.current.set(this.targets)
    this.next.set(this.targets)
    this.#rampOffsets.fill(0)
    this.#rampFrames = 0
    this.#moving = false
    if (this.#enabled) this.writeKernelSettings(1)
    else if (this.active) this.clearState()
    this.active = this.#enabled
  }
}
