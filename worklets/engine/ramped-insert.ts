import type { Control } from './controls.ts'
import type { Insert, Lanes } from './insert.ts'

/**
 * An insert whose controls come down to a few settings, each of which may be moved in a straight line. They
 * glide with automation; on top of that, what is left of a live change ramps to nothing, as a route's gain does.
 */
export abstract class RampedInsert implements Insert {
  active = false
  /** The settings that the controls ask for. */
  protected readonly aims: Float64Array
  /** The settings at the start of the next `run`, and at its end. */
  protected readonly now: Float64Array
  protected readonly next: Float64Array
  readonly #lags: Float64Array
  readonly #controls: readonly Control[]
  /** Each control's value, then whether it is automated, as last read. */
  readonly #seen: Float64Array
  #wanted = false
  #moving = false
  #rampFrames = 0

  constructor(controls: readonly Control[], settings: number) {
    this.#controls = controls
    this.#seen = new Float64Array(2 * controls.length).fill(NaN)
    this.aims = new Float64Array(settings)
    this.now = new Float64Array(settings)
    this.next = new Float64Array(settings)
    this.#lags = new Float64Array(settings)
  }

  abstract get ringing(): boolean

  abstract dispose(): void

  /** Fills `aims`. False if they are neutral, and no automated number could make them otherwise. */
  protected abstract aim(): boolean

  /** It is being brought into a signal that may be sounding: makes `now` neutral. */
  protected abstract wake(): void

  /** Tells the kernel to go from `now` to `next` over some frames. */
  protected abstract prepare(frames: number): void

  protected abstract run(input: Lanes, offset: number, frames: number): void

  /** Drops what it remembers of the signal. */
  protected abstract forget(): void

  update(rampFrames: number): void {
    const changed = this.#read()
    if (rampFrames === 0 || !(this.active || this.#wanted)) {
      if (changed || this.#moving) this.#settle()
    } else if (changed) {
      if (!this.active) {
        this.now.set(this.aims)
        this.wake()
      }
      this.ramp(rampFrames)
    }
  }

  glide(): void {
    if (this.#read()) this.#moving = true
  }

  process(input: Lanes, offset: number, frames: number): void {
    let done = 0
    while (this.#moving && done < frames) {
      const piece = Math.min(frames - done, this.#rampFrames || frames)
      this.#advance(piece, frames - done)
      this.prepare(piece)
      this.run(input, offset + done, piece)
      this.now.set(this.next)
      done += piece
    }
    if (done === 0) this.run(input, offset, frames)
    else if (this.#rampFrames === 0) this.#settle()
  }

  /** Makes the next `update` aim anew, for a change that is not in the controls. */
  protected invalidate(): void {
    this.#seen.fill(NaN)
  }

  /** Sets off from `now` towards `aims`. */
  protected ramp(frames: number): void {
    for (let each = 0; each < this.aims.length; each++) this.#lags[each] = this.now[each]! - this.aims[each]!
    this.#rampFrames = frames
    this.#moving = true
    this.active = true
  }

  /** Aims anew if any control has changed, and says whether one has. */
  #read(): boolean {
    const seen = this.#seen
    let changed = false
    for (let each = 0; each < this.#controls.length; each++) {
      const control = this.#controls[each]!
      const automated = control.automated ? 1 : 0
      if (seen[2 * each] === control.value && seen[2 * each + 1] === automated) continue
      seen[2 * each] = control.value
      seen[2 * each + 1] = automated
      changed = true
    }
    if (changed) this.#wanted = this.aim()
    return changed
  }

  /** Fills `next` for `frames` from now, when the automation has `glideFrames` to go. */
  #advance(frames: number, glideFrames: number): void {
    const rampLeft = Math.max(0, this.#rampFrames - frames)
    const lagKept = rampLeft / Math.max(1, this.#rampFrames)
    const glideKept = 1 - frames / glideFrames
    for (let each = 0; each < this.aims.length; each++) {
      const aim = this.aims[each]!
      const lag = this.#lags[each]!
      this.next[each] = aim + (this.now[each]! - lag - aim) * glideKept + lag * lagKept
      this.#lags[each] = lag * lagKept
    }
    this.#rampFrames = rampLeft
  }

  #settle(): void {
    this.now.set(this.aims)
    this.next.set(this.aims)
    this.#lags.fill(0)
    this.#rampFrames = 0
    this.#moving = false
    if (this.#wanted) this.prepare(1)
    else if (this.active) this.forget()
    this.active = this.#wanted
  }
}
