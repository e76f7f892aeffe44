import { clamp } from '../../mix/scales/scale.ts'
import type { Point } from '../panner/angles.ts'

/** The area that sources can move in, in the MDP's own unit, with x to the right and y up. */
export interface MdpBounds {
  readonly minX: number
  readonly maxX: number
  readonly minY: number
  readonly maxY: number
}

export interface MdpTrack {
  readonly length: number
  /** Clockwise. At 0, increasing the slide moves the cap straight up. */
  readonly angleDeg: number
}

function along({ x, y }: Point, { length, angleDeg }: MdpTrack, fraction: number): Point {
  const rad = (angleDeg * Math.PI) / 180
  return { x: x + Math.sin(rad) * length * fraction, y: y + Math.cos(rad) * length * fraction }
}

/** Where the cap, and so the sound, is. `slide` runs 0..1 along the track. */
export function mdpCap(centre: Point, track: MdpTrack, slide: number): Point {
  return along(centre, track, slide - 0.5)
}

/** Where the middle of the track is, given its cap. */
export function mdpCentre(cap: Point, track: MdpTrack, slide: number): Point {
  return along(cap, track, 0.5 - slide)
}

export function within({ minX, maxX, minY, maxY }: MdpBounds, { x, y }: Point): Point {
  return { x: clamp(x, minX, maxX), y: clamp(y, minY, maxY) }
}

/** The fraction, 0..1, of a straight move that stays within the bounds. */
export function fractionWithin(bounds: MdpBounds, from: Point, to: Point): number {
  const stop = within(bounds, to)
  const fraction = (axis: 'x' | 'y'): number =>
    Math.abs(stop[axis] - to[axis]) < 1e-9 ? 1 : (stop[axis] - from[axis]) / (to[axis] - from[axis])
  return Math.min(fraction('x'), fraction('y'))
}
