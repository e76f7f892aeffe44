import { type Curve, pointAt, slopeAfter } from '../../mix/automation/curve.ts'
import { addressOf } from '../../mix/parameters/builders.ts'
import { PARAMETERS } from '../../mix/parameters/parameters.ts'
import type { ChannelPlan, Plan } from '../../mix/plan/plan.ts'

/** An object's position at a frame. The azimuth is unwrapped, so it may lie beyond ±180°. */
export interface Waypoint {
  readonly frame: number
  readonly azimuthDeg: number
  readonly elevationDeg: number
}

/** One of a channel's parameters, fixed or automated, over the length of the file. */
interface ParameterCurve {
  /** The frames at which its slope may change, including the file's first and last. */
  readonly breakpoints: readonly number[]
  at(frame: number): number
}

/** Whether a channel has clips and has spatial panning on at any time. */
export function isSpatial(plan: Plan, { id, clips }: ChannelPlan): boolean {
  const address = addressOf('ch', id, 'spatial')
  return (
    clips.length > 0 &&
    (plan.automation.get(address)?.values.includes(1) ?? plan.values.get(address) === true)
  )
}

/** Shifts a plan's automation so that `startFrame` becomes frame 0, for exporting a range. */
export function retimed(plan: Plan, startFrame: number, frames: number): Plan {
  const lanes = [...plan.automation].map(
    ([address, curve]) =>
      [address, { ...curve, frames: curve.frames.map((frame) => frame - startFrame) }] as const,
  )
  return { ...plan, frames, automation: new Map(lanes) }
}

export function curveOf(
  plan: Plan,
  id: string,
  name: 'azimuth' | 'elevation' | 'width' | 'distance',
): ParameterCurve {
  const address = addressOf('ch', id, name)
  const curve = plan.automation.get(address)
  const fixed = Number(plan.values.get(address) ?? PARAMETERS.ch[name].default)
  const inside = curve?.frames.filter((frame) => frame > 0 && frame < plan.frames) ?? []
  return {
    breakpoints: [0, ...inside, plan.frames],
    at: (frame) => (curve ? unwrappedValue(curve, frame) : fixed),
  }
}

function unwrappedValue(curve: Curve, frame: number): number {
  const point = pointAt(curve, frame)
  const from = Math.max(point, 0)
  return curve.values[from]! + slopeAfter(curve, point) * (frame - curve.frames[from]!)
}

/** An object's path, linear between waypoints. It is offset to the left by `widthFraction` of the channel's width. */
export function objectPath(plan: Plan, id: string, widthFraction: number): Waypoint[] {
  const azimuth = curveOf(plan, id, 'azimuth')
  const elevation = curveOf(plan, id, 'elevation')
  const width = curveOf(plan, id, 'width')
  const breakpoints = new Set([
    ...azimuth.breakpoints,
    ...elevation.breakpoints,
    ...(widthFraction ? width.breakpoints : []),
  ])
  return Array.from(Float64Array.from(breakpoints).sort(), (frame) => ({
    frame,
    azimuthDeg: azimuth.at(frame) + widthFraction * width.at(frame),
    elevationDeg: elevation.at(frame),
  }))
}

/** The larger of the changes in azimuth and in elevation. */
export function angularChangeDeg(from: Waypoint, to: Waypoint): number {
  return Math.max(Math.abs(to.azimuthDeg - from.azimuthDeg), Math.abs(to.elevationDeg - from.elevationDeg))
}

/** The point at `fraction` of the way between two waypoints, with its frame rounded. */
export function interpolate(from: Waypoint, to: Waypoint, fraction: number): Waypoint {
  return {
    frame: Math.round(from.frame + fraction * (to.frame - from.frame)),
    azimuthDeg: from.azimuthDeg + fraction * (to.azimuthDeg - from.azimuthDeg),
    elevationDeg: from.elevationDeg + fraction * (to.elevationDeg - from.elevationDeg),
  }
}
