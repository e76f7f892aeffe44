import type { Control } from '../controls/controls.ts'
import type { Insert, StridedPlanes } from './insert.ts'

/**
 * An insert whose controls reduce to a few settings that can be interpolated linearly. The settings follow automation.
 * A manual change adds an offset on top, which ramps to zero, as it does for a route's gain.
 */
export abstract class RampedInsert implements Insert {
  active = false
  /** The settings that the controls call for. */
  protected readonly targets: Float64Array
  /** The settings at the start of the next `runKernel`, and at its end. */
  protected readonly current: Float64Array
  protected readonly next: Float64Array
  readonly #rampOffsets: Float64Array
  readonly #controls: readonly Control[]
  /** Two entries for each control, as last read: its value, and 1 if it was automated. */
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

  /** Fills `targets` from the controls. Returns false if they are neutral and no automated number could change that. */
  protected abstract computeTargets(): boolean

  /** Sets `current` to neutral settings, so that the insert can fade into a signal that is already playing. */
  protected abstract startFromNeutral(): void

  /** Sets the kernel up to go from `current` to `next` over `frames` frames. */
  protected abstract writeKernelSettings(frames: number): void

  protected abstract runKernel(input: StridedPlanes, offset: number, frames: number): void

  /** Clears the state that the signal has left in the filters or the envelope. */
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

  /** Makes the next `update` recompute the targets. Call it for a change that is not in the controls. */
  protected invalidate(): void {
    this.#lastRead.fill(NaN)
  }

  /** Starts a ramp from `current` to `targets`. */
  protected rampToTargets(frames: number): void {
    for (let each = 0; each < this.targets.length; each++)
      this.#rampOffsets[each] = this.current[each]! - this.targets[each]!
    this.#rampFrames = frames
    this.#moving = true
    this.active = true
  }

  /** Recomputes the targets if any control has changed, and returns whether one has. */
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

  /** Fills `next` with the settings `frames` from now. The automation reaches `targets` in `automationFrames`. */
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
