import { type Curve, pointAt, slopeAfter } from '../../../src/mix/automation/curve.ts'
import { BLOCK_FRAMES } from '../timing.ts'

/**
 * Caches the linear segment of an automation curve that holds the frame last sought. The float fields start as
 * fractions so that V8 stores them as raw doubles.
 */
export class AutomationCursor {
  toFrame = -Infinity
  originFrame = 0.5
  originValue = 0.5
  slope = 0.5
  /** How many frames the value takes to move by its descriptor's `interpolationStep`, at most one block. */
  maxLinearFrames = BLOCK_FRAMES
  readonly #curve: Curve
  readonly #interpolationStep: number
  #fromFrame = Infinity

  constructor(curve: Curve, interpolationStep: number) {
    this.#curve = curve
    this.#interpolationStep = interpolationStep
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
    this.maxLinearFrames =
      Math.max(1, Math.min(BLOCK_FRAMES, this.#interpolationStep / Math.abs(this.slope))) | 0
  }
}
