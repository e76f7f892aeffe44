import type { Speaker } from '../../src/mix/spatial/layouts.ts'

export type Vector = readonly [x: number, y: number, z: number]

/** A real or virtual speaker at a corner of the convex hull, and the share of its gain that each real speaker gets. */
export interface Corner {
  readonly direction: Vector
  readonly shares: readonly number[]
}

const RADIANS = Math.PI / 180
const FLATNESS = 1e-5
const RING_DEG = 30
/** The real speakers of an upper or lower ring cover this much azimuth beyond the last of them. */
const RING_REACH_DEG = 40

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
export const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
]

function directionOf(azimuthDeg: number, elevationDeg: number): Vector {
  const level = Math.cos(elevationDeg * RADIANS)
  return [
    -Math.sin(azimuthDeg * RADIANS) * level,
    Math.cos(azimuthDeg * RADIANS) * level,
    Math.sin(elevationDeg * RADIANS),
  ]
}

/** The real speakers, plus a virtual one above or below each ear-level speaker that has no real one there. */
function speakerCorners(speakers: readonly Speaker[]): Corner[] {
  return speakers.flatMap(({ azimuthDeg, elevationDeg, lfe }, index) => {
    if (lfe) return []
    const needsVirtual = (ringDeg: number): boolean =>
      speakers.every(
        (other) =>
          other.elevationDeg !== ringDeg ||
          Math.abs(azimuthDeg) >= Math.abs(other.azimuthDeg) + RING_REACH_DEG,
      )
    const shares = speakers.map((_, each) => Number(each === index))
    const virtualElevationsDeg = elevationDeg === 0 ? [RING_DEG, -RING_DEG].filter(needsVirtual) : []
    return [elevationDeg, ...virtualElevationsDeg].map((height) => ({
      direction: directionOf(azimuthDeg, height),
      shares,
    }))
  })
}

/** The faces of the convex hull, each as point indices in order round its edge. Brute force suits 28 points. */
function hullFaces(points: readonly Vector[]): number[][] {
  const faces = new Map<string, number[]>()
  for (const [i, a] of points.entries()) {
    for (let j = i + 1; j < points.length; j++) {
      for (let k = j + 1; k < points.length; k++) {
        const normal = cross(minus(points[j]!, a), minus(points[k]!, a))
        // The origin is inside the hull, so this sign points the normal outwards.
        const scale = Math.sign(dot(normal, a)) / Math.hypot(...normal)
        const height = (point: Vector): number => dot(normal, minus(point, a)) * scale
        if (Math.abs(dot(normal, a) * scale) < FLATNESS || points.some((point) => height(point) > FLATNESS))
          continue
        const face = [...points.keys()].filter((index) => height(points[index]!) > -FLATNESS)
        const spoke = (index: number): Vector => minus(points[index]!, a)
        const others = face.slice(1).sort((p, q) => dot(cross(spoke(p), spoke(q)), normal))
        if (face[0] === i) faces.set(face.join(), [i, ...others])
      }
    }
  }
  return [...faces.values()]
}

/** The triangles and quads of BS.2127's point-source panner for a layout that surrounds the listener. */
export function regionsOf(speakers: readonly Speaker[]): Corner[][] {
  const corners = speakerCorners(speakers)
  const poles: Vector[] = speakers.some(({ elevationDeg }) => elevationDeg === 90)
    ? [[0, 0, -1]]
    : [
        [0, 0, -1],
        [0, 0, 1],
      ]
  const faces = hullFaces([...corners.map(({ direction }) => direction), ...poles])
  // The virtual speaker at a pole is downmixed to the n corners round it, with a gain of 1/√n to each.
  const poleCorners = poles.map((direction, pole): Corner => {
    const index = corners.length + pole
    const rim = [...new Set(faces.filter((face) => face.includes(index)).flat())].filter(
      (each) => each !== index,
    )
    const share = (speaker: number): number =>
      rim.reduce((sum, each) => sum + corners[each]!.shares[speaker]!, 0)
    return { direction, shares: speakers.map((_, speaker) => share(speaker) / Math.sqrt(rim.length)) }
  })
  const all = [...corners, ...poleCorners]
  return faces.map((face) => face.map((index) => all[index]!))
}
