import type { Breakpoint, Mix, Value } from '../mix.ts'
import { type Parameter, parseAddress } from '../parameters/address.ts'
import { withLanes } from '../parameters/values.ts'
import { faderLevel, type Quantity } from '../scales/quantity.ts'
import type { Scale } from '../scales/scale.ts'
import { turnDegrees, wrapDegrees } from '../spatial/position.ts'
import { curveValue, toCurve } from './curve.ts'
import { thin } from './thinning.ts'

/** Of a control's travel: about 0.1 dB near unity, or 0.7°. */
const TOLERANCE = 0.002
/** How long a number takes to go back to what was there before. */
const RETURN_SECONDS = 0.1
/** Fine enough that reading a lane at any time is exact to the ear. */
export const LANE_SAMPLE_RATE = 1e6
/** Automation takes the short way between two azimuths, so thinning must not leave them further apart than this. */
const MAX_TURN_DEG = 90

/** The moves of one control that were recorded in one go. */
export interface Pass {
  readonly address: string
  /** What the address held when there was no automation on it. */
  readonly restingValue: Value
  /** In order of time. The first has the value from before the control moved. */
  readonly points: readonly Breakpoint[]
  /** With no earlier automation to go back to, whether its last value stands. */
  readonly keepsLastValue: boolean
}

/** What a lane is drawn in, which for a level is the fader's scale. A switch has none. */
export function laneQuantity({ descriptor }: Parameter): Quantity | undefined {
  if (descriptor.type !== 'number') return undefined
  return descriptor.behindFader ? faderLevel : descriptor.quantity
}

/** `tolerance` is a share of the scale's travel. */
export function thinned(
  points: readonly Breakpoint[],
  scale: Scale,
  wraps: boolean,
  tolerance: number,
): Breakpoint[] {
  if (!wraps) return thin(points, (a, b) => Math.abs(scale.toPosition(a) - scale.toPosition(b)), tolerance)
  let angle = points[0]![1] as number
  const unwrapped = points.map(([time, value]): Breakpoint => {
    angle += turnDegrees(angle, value as number)
    return [time, angle]
  })
  const line = thin(unwrapped, (a, b) => Math.abs(a - b) / 360, tolerance) as [number, number][]
  return line.flatMap(([time, value], index) => {
    const [fromTime, from] = line[index - 1] ?? [time, value]
    const steps = Math.max(1, Math.ceil(Math.abs(value - from) / MAX_TURN_DEG))
    return Array.from({ length: steps }, (_, step): Breakpoint => {
      const fraction = (step + 1) / steps
      return [fromTime + (time - fromTime) * fraction, wrapDegrees(from + (value - from) * fraction)]
    })
  })
}

/** Puts a recorded pass in the place of the automation that it covers. */
export function withPass(mix: Mix, { address, restingValue, points, keepsLastValue }: Pass): Mix {
  const parameter = parseAddress(address)!
  const { descriptor } = parameter
  const earlier = mix.automation.get(address)
  const lane = earlier ?? [[0, restingValue]]
  const curve = toCurve(lane, LANE_SAMPLE_RATE, 'wraps' in descriptor)
  const before = (seconds: number): Breakpoint => [seconds, curveValue(curve, seconds * LANE_SAMPLE_RATE)]
  const isNumber = descriptor.type === 'number'
  const start = points[0]![0]
  const back = points.at(-1)![0] + (isNumber ? RETURN_SECONDS : 0)
  const joined = [
    ...(earlier ?? []).filter(([time]) => time < start),
    before(start),
    ...(isNumber
      ? thinned(points, laneQuantity(parameter)!.scale, 'wraps' in descriptor, TOLERANCE)
      : points),
    ...(earlier || !keepsLastValue ? [before(back), ...lane.filter(([time]) => time > back)] : []),
  ]
  const distinct = joined.filter(([time, value], index) => {
    const [lastTime, last] = joined[index - 1] ?? []
    return value !== last || (isNumber && time !== lastTime)
  })
  return withLanes(mix, [[address, distinct]])
}
