const RADIANS = Math.PI / 180

/** Seen from above, in distance units: x to the right and y ahead. */
export interface Point {
  readonly x: number
  readonly y: number
}

interface Polar {
  readonly azimuthDeg: number
  readonly distance: number
}

/** Into ±180°. Both ends stay as they are. */
export function wrapDegrees(degrees: number): number {
  return Math.abs(degrees) <= 180 ? degrees : degrees - 360 * Math.round(degrees / 360)
}

/** The shortest signed angle from one azimuth to another. A half turn is +180°, to the left. */
export function turnDegrees(fromDeg: number, toDeg: number): number {
  const turn = wrapDegrees(toDeg - fromDeg)
  return turn === -180 ? 180 : turn
}

export function toPoint({ azimuthDeg, distance }: Polar): Point {
  return { x: -distance * Math.sin(azimuthDeg * RADIANS), y: distance * Math.cos(azimuthDeg * RADIANS) }
}

/** The very centre has no direction, so there the azimuth is `fallbackDeg`. */
export function toPolar({ x, y }: Point, fallbackDeg: number): Polar {
  const distance = Math.hypot(x, y)
  return distance < 1e-9
    ? { azimuthDeg: fallbackDeg, distance: 0 }
    : { azimuthDeg: Math.atan2(-x, y) / RADIANS, distance }
}

/** Moves a source along an MDP's track. The track's angle is an azimuth, and 100 of slide is one distance unit. */
export function slideAlong(source: Polar, trackDeg: number, slide: number): Polar {
  const from = toPoint(source)
  const step = toPoint({ azimuthDeg: trackDeg, distance: slide / 100 })
  return toPolar({ x: from.x + step.x, y: from.y + step.y }, source.azimuthDeg)
}
