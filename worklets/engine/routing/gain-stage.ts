import type { Control } from '../controls/controls.ts'
import type { Span } from '../timing.ts'
import type { Routes } from './routes.ts'

/**
 * The base of anything with a fader. It turns its controls into the gains of its routes, and follows their automation.
 */
export abstract class GainStage {
  /** The current routes, and old ones that are still ramping to silence after a change of routing. */
  #routes: readonly Routes[] = []
  /** The automated controls that affect it, apart from switches and choices. */
  automatedNumbers: readonly Control[] = []

  /** Fills the `gains` of the current routes from the controls. */
  protected abstract computeGains(): void

  protected abstract mix(routes: Routes, offset: number, frames: number): void

  /**
   * Runs any processing that comes before the routes. `automated` is true if automation has just moved the controls.
   */
  protected process(_offset: number, _frames: number, _glided: boolean): void {}

  /** Makes these the current routes. The previous ones ramp to silence, or are freed if already silent. */
  protected setRoutes(routes: readonly Routes[]): void {
    const others = this.#routes.filter((each) => !routes.includes(each))
    const fading = others.filter((each) => !each.idle)
    for (const each of others) {
      if (each.idle) each.dispose()
      else each.gains.fill(0)
    }
    this.#routes = [...routes, ...fading]
  }

  /** Moves to the gains that the controls give at a timeline frame: over `rampFrames`, or at once if that is 0. */
  update(frame: number, rampFrames: number): void {
    this.#setTargetsAt(frame)
    for (let each = 0; each < this.#routes.length; each++) {
      if (rampFrames) this.#routes[each]!.rampToTargets(rampFrames)
      else this.#routes[each]!.jumpToTargets()
    }
  }

  render(span: Span): void {
    const { automatedNumbers } = this
    const automated = automatedNumbers.length > 0 && span.rolling
    for (let done = 0; done < span.frames; ) {
      let frames = span.frames - done
      if (automated) {
        const frame = span.startFrame + done
        for (let index = 0; index < automatedNumbers.length; index++)
          frames = automatedNumbers[index]!.linearFrames(frame, frames)
        this.#setTargetsAt(frame + frames)
      }
      this.process(span.offset + done, frames, automated)
      for (let each = 0; each < this.#routes.length; each++)
        this.mix(this.#routes[each]!, span.offset + done, frames)
      done += frames
    }
  }

  dispose(): void {
    for (const routes of this.#routes) routes.dispose()
  }

  #setTargetsAt(frame: number): void {
    for (let index = 0; index < this.automatedNumbers.length; index++)
      this.automatedNumbers[index]!.applyAutomationAt(frame)
    this.computeGains()
    for (let each = 0; each < this.#routes.length; each++) this.#routes[each]!.setTargets()
  }
}
