import { curveValue, toCurve } from '../automation/curve.ts'
import { LANE_SAMPLE_RATE, laneQuantity, thinned } from '../automation/passes.ts'
import { MAX_SECONDS } from '../limits.ts'
import type { Breakpoint, Mix, Value } from '../mix.ts'
import { checkValue, parseAddress, resolve } from '../parameters/address.ts'
import type { Address } from '../parameters/builders.ts'
import { storedAddressOf, storedValue, withLanes } from '../parameters/values.ts'
import { clamp } from '../scales/scale.ts'

/** Of a lane's height: about a pixel, which is as steady as a hand draws. */
const DRAWING_TOLERANCE = 0.02
/** How long a drawn number takes to leave what was there before, and to rejoin it. */
const JOIN_SECONDS = 0.01

/** The address whose lane moves a control: a fader's level is derived, so it is its gain or offset. */
export function laneAddressOf(address: string): Address | undefined {
  const parameter = parseAddress(address)
  const stored = parameter && parseAddress(storedAddressOf(parameter))!
  return stored?.descriptor.automatable ? stored.address : undefined
}

/** The points of a lane. For an address with no automation, one point that holds its stored value. */
export function pointsOf(mix: Mix, address: string): readonly Breakpoint[] {
  return mix.automation.get(address) ?? [[0, storedValue(mix, address)]]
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

/** The place that a new point takes: after any others at its time. */
export function indexForPoint(mix: Mix, address: string, seconds: number): number {
  return (mix.automation.get(address) ?? []).findLastIndex(([time]) => time <= seconds) + 1
}

export function addPoint(mix: Mix, address: string, given: Breakpoint): Mix {
  const point = checked(mix, address, [given])[0]!
  const points = mix.automation.get(address) ?? []
  return withLane(mix, address, points.toSpliced(indexForPoint(mix, address, point[0]), 0, point))
}

/** It stops at its neighbours' times, where it makes a jump. */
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

/** Puts a stroke, given in order of time, in the place of what it covers. The rest of the lane sounds as it did. */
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
