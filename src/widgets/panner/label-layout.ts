import { type Point, wrapDeg } from './angles.ts'

export interface Size {
  readonly width: number
  readonly height: number
}

/** A rectangle whose `x` and `y` are its centre. */
export interface Box extends Point, Size {}

export interface Cap extends Point {
  /** The direction of a track that the cap's label should keep off, clockwise from straight up. */
  readonly trackDeg?: number
}

export interface LabelBox extends Box {
  /** The label is far enough from its cap to need a leader line. */
  readonly needsLeader: boolean
}

/** Below, above, right, left, then between those. */
const DIRECTIONS_DEG = [180, 0, 90, 270, 135, 225, 45, 315, 160, 200, 20, 340, 112, 248, 68, 292]
const DIRECTIONS = DIRECTIONS_DEG.map((deg) => ({
  deg,
  x: Math.sin((deg * Math.PI) / 180),
  y: -Math.cos((deg * Math.PI) / 180),
}))
const OFF_TRACK_DEG = 50
const RINGS = 6
const GAP_PX = 2

function overlap(a: Box, b: Box): boolean {
  return 2 * Math.abs(a.x - b.x) < a.width + b.width && 2 * Math.abs(a.y - b.y) < a.height + b.height
}

function inside({ x, y, width, height }: Box, area: Size): boolean {
  return x >= width / 2 && y >= height / 2 && x + width / 2 <= area.width && y + height / 2 <= area.height
}

function placeLabel(
  label: Box & Cap,
  capRadius: number,
  area: Size,
  taken: readonly Box[],
): LabelBox | undefined {
  const { width, height, trackDeg } = label
  const directions = DIRECTIONS.filter(
    ({ deg }) => trackDeg === undefined || Math.abs(wrapDeg(2 * (deg - trackDeg))) >= 2 * OFF_TRACK_DEG,
  )
  const span = 2 * (capRadius + GAP_PX + RINGS * height)
  const reach = { ...label, width: span + 2 * width, height: span + 2 * height }
  const near = taken.filter((box) => overlap(box, reach))
  for (let ring = 0; ring < RINGS; ring++) {
    const out = capRadius + GAP_PX + ring * height
    for (const { x, y } of directions) {
      const stretch = Math.min((out + width / 2) / Math.abs(x), (out + height / 2) / Math.abs(y))
      const place = {
        x: label.x + x * stretch,
        y: label.y + y * stretch,
        width,
        height,
        needsLeader: ring > 0,
      }
      if (inside(place, area) && !near.some((box) => overlap(box, place))) return place
    }
  }
  return undefined
}

/**
 * Gives each label, passed as a box centred on its cap, the nearest place that covers no cap, obstacle or
 * other label. One with no such place is left out, as two labels on top of each other are worse than one.
 */
export function layOutLabels(
  labels: readonly (Box & Cap)[],
  capRadius: number,
  area: Size,
  obstacles: readonly Box[],
): (LabelBox | undefined)[] {
  const taken = [
    ...obstacles,
    ...labels.map(({ x, y }) => ({ x, y, width: 2 * capRadius, height: 2 * capRadius })),
  ]
  return labels.map((label) => {
    const place = placeLabel(label, capRadius, area, taken)
    if (place) taken.push(place)
    return place
  })
}
