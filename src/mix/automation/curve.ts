import type { Breakpoint, Value } from '../mix.ts'
import { turnDegrees, wrapDegrees } from '../spatial/position.ts'

/** An automation lane with its times in frames. Frames strictly increase; a switch is 0 or 1. */
export interface Curve {
  readonly frames: Float64Array
  readonly values: Float64Array
  readonly stepped: boolean
  /** Its values are angles, unwrapped so that each segment takes the shorter way round. */
  readonly wraps: boolean
}

export function toCurve(points: readonly Breakpoint[], sampleRate: number, wraps: boolean): Curve {
  const stepped = typeof points[0]![1] === 'boolean'
  const [frames, values] = [new Float64Array(points.length), new Float64Array(points.length)]
  let last = -1
  for (const point of points) {
    const frame = Math.round(point[0] * sampleRate)
    // Two points on one frame are a jump: the first ends the line before it, one frame earlier.
    if (last >= 0 && frame === frames[last]) {
      if (stepped || (last > 0 && frames[last - 1] === frame - 1)) last--
      else {
        values[last]! -= last ? (values[last]! - values[last - 1]!) / (frame - frames[last - 1]!) : 0
        frames[last] = frame - 1
      }
    }
    const value = Number(point[1])
    frames[last + 1] = frame
    values[last + 1] = wraps && last >= 0 ? values[last]! + turnDegrees(values[last]!, value) : value
    last++
  }
  return { frames: frames.slice(0, last + 1), values: values.slice(0, last + 1), stepped, wraps }
}

/** The last point at or before a frame; −1 before the first. */
export function pointAt({ frames }: Curve, frame: number): number {
  let low = -1
  let high = frames.length
  while (high - low > 1) {
    const middle = (low + high) >> 1
    if (frames[middle]! <= frame) low = middle
    else high = middle
  }
  return low
}

/** The slope, per frame, after a point. It is zero before the first point and after the last. */
export function slopeAfter({ frames, values, stepped }: Curve, point: number): number {
  if (stepped || point < 0 || point + 1 >= frames.length) return 0
  return (values[point + 1]! - values[point]!) / (frames[point + 1]! - frames[point]!)
}

export function curveValue(curve: Curve, frame: number): Value {
  const point = pointAt(curve, frame)
  const from = Math.max(point, 0)
  const value = curve.values[from]! + slopeAfter(curve, point) * (frame - curve.frames[from]!)
  return curve.stepped ? value !== 0 : curve.wraps ? wrapDegrees(value) : value
}

/** A lane's value just before a time, and from that time on. The two differ at a jump. */
function valuesAround(points: readonly Breakpoint[], seconds: number): [before: number, after: number] {
  const next = points.findIndex(([time]) => time >= seconds)
  const [toTime, to] = points.at(next) as [number, number]
  if (toTime === seconds) return [to, points.findLast(([time]) => time === seconds)![1] as number]
  if (next <= 0) return [to, to]
  const [fromTime, from] = points[next - 1] as [number, number]
  const value = from + ((to - from) * (seconds - fromTime)) / (toTime - fromTime)
  return [value, value]
}

/** Merges two numeric lanes into one, which has a point wherever either has one. */
export function combine(
  first: readonly Breakpoint[],
  second: readonly Breakpoint[],
  merge: (first: number, second: number) => Value,
): Breakpoint[] {
  const times = [...new Set([...first, ...second].map(([seconds]) => seconds))].sort((a, b) => a - b)
  return times.flatMap((seconds) => {
    const [a, b] = [valuesAround(first, seconds), valuesAround(second, seconds)]
    return [...new Set([merge(a[0], b[0]), merge(a[1], b[1])])].map((value) => [seconds, value] as const)
  })
}
