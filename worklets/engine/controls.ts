import { type Curve, pointAt, slopeAfter } from '../../src/mix/automation.ts'
import type { Value } from '../../src/mix/mix.ts'
import { type Descriptor, descriptorsOf, type OwnerKind, type PARAMETERS } from '../../src/mix/parameters.ts'
import { BLOCK_FRAMES } from './timing.ts'

/** One parameter on the audio thread. A switch is 0 or 1, and a choice is the index of its option. */
export class Control {
  /** What the DSP reads. It starts as a fraction so that it is kept as a raw double, never boxed. */
  value = 0.5
  readonly #descriptor: Descriptor
  #curve: Curve | undefined
  #overridden = false
  // The straight piece of the curve that was last used.
  #fromFrame = Infinity
  #toFrame = -Infinity
  #originFrame = 0.5
  #originValue = 0.5
  #slope = 0.5
  #glideFrames = BLOCK_FRAMES

  constructor(descriptor: Descriptor) {
    this.#descriptor = descriptor
    this.configure(undefined, undefined)
  }

  get automated(): boolean {
    return this.#curve !== undefined
  }

  get stepped(): boolean {
    return this.#descriptor.type !== 'number'
  }

  configure(value: Value | undefined, curve: Curve | undefined): void {
    this.value = this.#toNumber(value ?? this.#descriptor.default)
    this.#curve = curve
    this.#toFrame = -Infinity
  }

  /** A write that overrides holds the automation off until `release`. */
  write(value: Value, overrides: boolean): void {
    this.value = this.#toNumber(value)
    if (overrides && this.#curve) this.#overridden = true
  }

  release(): void {
    this.#overridden = false
  }

  /** Takes the automated value at a frame. */
  moveTo(frame: number): void {
    if (this.#overridden) return
    if (frame < this.#fromFrame || frame >= this.#toFrame) this.#findPiece(frame)
    this.value = this.#originValue + this.#slope * (frame - this.#originFrame)
  }

  /** How many frames from here, up to `limit`, one straight line of gain can stand for. */
  straightFrames(frame: number, limit: number): number {
    if (this.#overridden) return limit
    if (frame < this.#fromFrame || frame >= this.#toFrame) this.#findPiece(frame)
    return Math.min(limit, this.#glideFrames, this.#toFrame - frame) | 0
  }

  #toNumber(value: Value): number {
    return this.#descriptor.type === 'choice'
      ? this.#descriptor.options.indexOf(value as string)
      : Number(value)
  }

  #findPiece(frame: number): void {
    const curve = this.#curve!
    const point = pointAt(curve, frame)
    this.#fromFrame = point < 0 ? -Infinity : curve.frames[point]!
    this.#toFrame = point + 1 < curve.frames.length ? curve.frames[point + 1]! : Infinity
    this.#originFrame = curve.frames[Math.max(point, 0)]!
    this.#originValue = curve.values[Math.max(point, 0)]!
    this.#slope = slopeAfter(curve, point)
    const step = this.#descriptor.type === 'number' ? this.#descriptor.glideStep : Infinity
    this.#glideFrames = Math.max(1, Math.min(BLOCK_FRAMES, step / Math.abs(this.#slope))) | 0
  }
}

/** A control for each parameter of one owner, by name: `controls.pan.value`. */
export type Controls<Kind extends OwnerKind> = { readonly [Name in keyof (typeof PARAMETERS)[Kind]]: Control }

export function createControls<Kind extends OwnerKind>(kind: Kind): Controls<Kind> {
  const entries = Object.entries(descriptorsOf(kind)).map(([name, descriptor]) => [
    name,
    new Control(descriptor),
  ])
  return Object.fromEntries(entries) as Controls<Kind>
}
