import type { Control } from './controls.ts'
import type { Routes } from './routes.ts'
import type { Span } from './timing.ts'

/** Anything with a fader: it turns its controls into the gains of its routes, and follows their automation. */
export abstract class Strip {
  readonly routes: Routes
  protected readonly gains: Float64Array
  /** The automated numbers that bear on the gains. */
  #gliding: Control[] = []

  constructor(routes: Routes) {
    this.routes = routes
    this.gains = new Float64Array(routes.count)
  }

  /** Fills `gains` from the controls. */
  protected abstract computeGains(): void

  protected abstract mix(offset: number, frames: number): void

  protected follow(controls: readonly Control[]): void {
    this.#gliding = controls.filter((control) => control.automated && !control.stepped)
  }

  /** Aims the routes at the gains that the controls give at a frame. */
  aim(frame: number): void {
    for (let index = 0; index < this.#gliding.length; index++) this.#gliding[index]!.moveTo(frame)
    this.computeGains()
    this.routes.aim(this.gains)
  }

  render(span: Span): void {
    const gliding = this.#gliding
    if (gliding.length === 0 || !span.rolling) {
      this.mix(span.offset, span.frames)
      return
    }
    for (let done = 0; done < span.frames; ) {
      const frame = span.startFrame + done
      let frames = span.frames - done
      for (let index = 0; index < gliding.length; index++)
        frames = gliding[index]!.straightFrames(frame, frames)
      this.aim(frame + frames)
      this.mix(span.offset + done, frames)
      done += frames
    }
  }
}
