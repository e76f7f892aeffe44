import { curveValue, toCurve } from '../automation/curve.ts'
import { LANE_SAMPLE_RATE, laneQuantity, thinned } from '../automation/passes.ts'
import { MAX_SECONDS } from '../limits.ts'
import type { Breakpoint, Mix, Value } from '../mix.ts'
import { checkValue, parseAddress, resolve } from '../parameters/address.ts'
import type { Address } from '../parameters/builders.ts'
import { pointsOf, storedAddressOf, withLanes } from '../parameters/values.ts'
import { clamp } from '../scales/scale.ts'

/** The thinning tolerance for freehand drawing, as a fraction of a lane's height: about one pixel. */
const DRAWING_TOLERANCE = 0.02
/** The ramp time between the existing automation and each end of a drawn stroke. */
const JOIN_SECONDS = 0.01

/**
 * The address that holds a control's automation. A fader's `level` is derived, so its lane is on `gain` or `offset`.
 */
export function laneAddressOf(address: string): Address | undefined {
  const parameter = parseAddress(address)
  const stored = parameter && parseAddress(storedAddressOf(parameter))!
  return stored?.descriptor.automatable ? stored.address : undefined
}

export function laneValue(mix: Mix, address: string, seconds: number): Value {
  const wraps = 'wraps' in parseAddress(address)!.descriptor
  return curveValue(toCurve(pointsOf(mix, address), LANE_SAMPLE_RATE, wraps), seconds * LANE_SAMPLE_RATE)
}

function checked(mix: Mix, address: string, points: readonly Breakpoint[]): Breakpoint[] {
  const parameter = resolve(mix, address)
  if (!parameter.descriptor.automatable) throw new Error(`"${address}" cannot be automated.`)
  return points.map(([seconds, value]) => [clamp(seconds, 0, MAX_SECONDS), checkValue(mix, parameter, value)])
}

function withLane(mix: Mix, address: string, points: readonly Breakpoint[]): Mix {
  return withLanes(mix, [[address, points]])
}

/** The address goes back to its stored value. */
export function clearLane(mix: Mix, address: string): Mix {
  return mix.automation.has(address) ? withLane(mix, address, []) : mix
}

/** The index at which to insert a new point: after any others at the same time. */
export function indexForPoint(mix: Mix, address: string, seconds: number): number {
  return (mix.automation.get(address) ?? []).findLastIndex(([time]) => time <= seconds) + 1
}

export function addPoint(mix: Mix, address: string, given: Breakpoint): Mix {
  const point = checked(mix, address, [given])[0]!
  const points = mix.automation.get(address) ?? []
  return withLane(mix, address, points.toSpliced(indexForPoint(mix, address, point[0]), 0, point))
}

/** Moves a point, but not past its neighbours' times. At a neighbour's time, the two points form a jump. */
export function movePoint(mix: Mix, address: string, index: number, to: Breakpoint): Mix {
  const points = mix.automation.get(address)
  const before = points?.[index]
  if (!before) return mix
  const [time, value] = checked(mix, address, [to])[0]!
  const seconds = clamp(time, points[index - 1]?.[0] ?? 0, points[index + 1]?.[0] ?? MAX_SECONDS)
  if (seconds === before[0] && value === before[1]) return mix
  return withLane(mix, address, points.with(index, [seconds, value]))
}

export function removePoint(mix: Mix, address: string, index: number): Mix {
  const points = mix.automation.get(address)
  return points?.[index] ? withLane(mix, address, points.toSpliced(index, 1)) : mix
}

/**
 * Replaces part of a lane with a freehand stroke, whose points are in time order. The rest of the lane is unchanged.
 */
export function drawStroke(mix: Mix, address: string, given: readonly Breakpoint[]): Mix {
  if (!given.length) return mix
  const stroke = checked(mix, address, given)
  const parameter = resolve(mix, address)
  const quantity = laneQuantity(parameter)
  const join = quantity ? JOIN_SECONDS : 0
  const start = stroke[0]![0] - join
  const end = Math.min(MAX_SECONDS, stroke.at(-1)![0] + join)
  const earlier = mix.automation.get(address) ?? []
  const was = (seconds: number): Breakpoint => [seconds, laneValue(mix, address, seconds)]
  const wraps = 'wraps' in parameter.descriptor
  const joined = [
    ...earlier.filter(([time]) => time < start),
    ...(start > 0 ? [was(start)] : []),
    ...(quantity ? thinned(stroke, quantity.scale, wraps, DRAWING_TOLERANCE) : stroke),
    was(end),
    ...earlier.filter(([time]) => time > end),
  ]
  const changes = ([, value]: Breakpoint, index: number): boolean => value !== joined[index - 1]?.[1]
  return withLane(mix, address, quantity ? joined : joined.filter(changes))
}
