import type { Breakpoint, Mix, Value } from '../mix.ts'
import { type Parameter, parseAddress } from '../parameters/address.ts'
import { withLanes } from '../parameters/values.ts'
import { faderLevel, type Quantity } from '../scales/quantity.ts'
import type { Scale } from '../scales/scale.ts'
import { turnDegrees, wrapDegrees } from '../spatial/position.ts'
import { curveValue, toCurve } from './curve.ts'
import { thin } from './thinning.ts'

/** The thinning tolerance, as a fraction of a control's travel: about 0.1 dB near unity, or 0.7°. */
const TOLERANCE = 0.002
/** The ramp time from the end of a pass back to the existing automation. */
const RETURN_SECONDS = 0.1
/** The rate for evaluating a lane outside the engine. At 1 MHz, rounding times to frames is inaudible. */
export const LANE_SAMPLE_RATE = 1e6
/** Automation takes the short way between two azimuths, so thinning must not leave them further apart than this. */
const MAX_TURN_DEG = 90

/** An automation pass: one continuous recording of one control. */
export interface Pass {
  readonly address: string
  /** The address's value before the pass, which is the baseline if it has no lane yet. */
  readonly restingValue: Value
  /** In order of time. The first has the value from before the control moved. */
  readonly points: readonly Breakpoint[]
  /** If there is no earlier automation, whether the last value holds after the pass, as in latch mode. */
  readonly keepsLastValue: boolean
}

/** The quantity that a lane is displayed in. A gain uses the fader's scale. Undefined for a switch. */
export function laneQuantity({ descriptor }: Parameter): Quantity | undefined {
  if (descriptor.type !== 'number') return undefined
  return descriptor.behindFader ? faderLevel : descriptor.quantity
}

/** Removes points that add less than `tolerance`, which is a fraction of the control's travel. */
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

/** Writes a recorded pass into its lane, replacing the automation in that time range. */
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
