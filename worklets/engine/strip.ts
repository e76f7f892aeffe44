import type { Control } from './controls.ts'
import type { Routes } from './routes.ts'
import type { Span } from './timing.ts'

/** Anything with a fader: it turns its controls into the gains of its routes, and follows their automation. */
export abstract class Strip {
  /** Those in use, and those that are ramping to nothing because the strip has been sent elsewhere. */
  #routes: readonly Routes[] = []
  /** The automated numbers that bear on it. */
  gliding: readonly Control[] = []

  /** Fills the `gains` of the routes in use from the controls. */
  protected abstract computeGains(): void

  protected abstract mix(routes: Routes, offset: number, frames: number): void

  /** Whatever comes before the routes. `glided` says that automation has just moved the controls. */
  protected process(_offset: number, _frames: number, _glided: boolean): void {}

  /** Makes these the routes in use. */
  protected use(routes: readonly Routes[]): void {
    const others = this.#routes.filter((each) => !routes.includes(each))
    const fading = others.filter((each) => !each.idle)
    for (const each of others) {
      if (each.idle) each.dispose()
      else each.gains.fill(0)
    }
    this.#routes = [...routes, ...fading]
  }

  /** Goes to the gains that the controls give at a frame: over `rampFrames`, or at once if that is 0. */
  update(frame: number, rampFrames: number): void {
    this.#aim(frame)
    for (let each = 0; each < this.#routes.length; each++) {
      if (rampFrames) this.#routes[each]!.ramp(rampFrames)
      else this.#routes[each]!.settle()
    }
  }

  render(span: Span): void {
    const { gliding } = this
    const glides = gliding.length > 0 && span.rolling
    for (let done = 0; done < span.frames; ) {
      let frames = span.frames - done
      if (glides) {
        const frame = span.startFrame + done
        for (let index = 0; index < gliding.length; index++)
          frames = gliding[index]!.straightFrames(frame, frames)
        this.#aim(frame + frames)
      }
      this.process(span.offset + done, frames, glides)
      for (let each = 0; each < this.#routes.length; each++)
        this.mix(this.#routes[each]!, span.offset + done, frames)
      done += frames
    }
  }

  dispose(): void {
    for (const routes of this.#routes) routes.dispose()
  }

  #aim(frame: number): void {
    for (let index = 0; index < this.gliding.length; index++) this.gliding[index]!.moveTo(frame)
    this.computeGains()
    for (let each = 0; each < this.#routes.length; each++) this.#routes[each]!.aim()
  }
}
