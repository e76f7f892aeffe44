import { type Curve, pointAt, slopeAfter } from '../../../src/mix/automation/curve.ts'
import { BLOCK_FRAMES } from '../timing.ts'

/** A place on a curve: the straight piece of it that was last asked for. */
export class AutomationCursor {
  toFrame = -Infinity
  originFrame = 0.5
  originValue = 0.5
  slope = 0.5
  /** How long the value takes to move by its descriptor's glide step, up to a block. */
  maxLinearFrames = BLOCK_FRAMES
  readonly #curve: Curve
  readonly #glideStep: number
  #fromFrame = Infinity

  constructor(curve: Curve, glideStep: number) {
    this.#curve = curve
    this.#glideStep = glideStep
  }

  seek(frame: number): void {
    if (frame < this.#fromFrame || frame >= this.toFrame) this.#find(frame)
  }

  #find(frame: number): void {
    const curve = this.#curve
    const point = pointAt(curve, frame)
    this.#fromFrame = point < 0 ? -Infinity : curve.frames[point]!
    this.toFrame = point + 1 < curve.frames.length ? curve.frames[point + 1]! : Infinity
    this.originFrame = curve.frames[Math.max(point, 0)]!
    this.originValue = curve.values[Math.max(point, 0)]!
    this.slope = slopeAfter(curve, point)
    this.maxLinearFrames = Math.max(1, Math.min(BLOCK_FRAMES, this.#glideStep / Math.abs(this.slope))) | 0
  }
}
