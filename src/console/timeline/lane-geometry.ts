import { type Curve, curveValue, pointAt } from '../../mix/automation/curve.ts'
import { laneQuantity } from '../../mix/automation/passes.ts'
import type { Value } from '../../mix/mix.ts'
import { parseAddress } from '../../mix/parameters/address.ts'
import type { Address } from '../../mix/parameters/builders.ts'
import { wrapDegrees } from '../../mix/spatial/position.ts'
import type { TimeView } from './time-view.ts'

/** Padding, so that a point at the top or bottom of its lane is not cut off. */
const INSET_PX = 5
/**
 * The curve is sampled at this interval, because a segment that is linear in its unit is curved on a non-linear
 * scale.
 */
const STEP_PX = 3

/** Converts between a parameter's values and y positions in its lane. */
export interface LaneScale {
  yOf(value: Value): number
  /** An angle that is dragged off one edge comes in at the other. */
  valueAt(yPx: number): Value
}

export function laneScale(address: Address, heightPx: number): LaneScale {
  const parameter = parseAddress(address)!
  const scale = laneQuantity(parameter)?.scale
  const travelPx = heightPx - 2 * INSET_PX
  return {
    yOf: (value) => INSET_PX + travelPx * (1 - (scale ? scale.toPosition(value as number) : Number(value))),
    valueAt(yPx: number): Value {
      const position = 1 - (yPx - INSET_PX) / travelPx
      if (!scale) return position >= 0.5
      const value =
        parameter.descriptor.type === 'number' && parameter.descriptor.wraps
          ? wrapDegrees(360 * position - 180)
          : scale.fromPosition(position)
      return Number(value.toPrecision(4))
    },
  }
}

/** An SVG path of the visible part of an automation curve, as the engine plays it. */
export function curvePath(curve: Curve, sampleRate: number, view: TimeView, { yOf }: LaneScale): string {
  const frameAt = (xPx: number): number => view.secondsAt(xPx) * sampleRate
  const steps: string[] = []
  let last: Value | undefined
  const lineTo = (xPx: number, frame: number): void => {
    const value = curveValue(curve, frame)
    const x = xPx.toFixed(1)
    const y = yOf(value).toFixed(1)
    if (last === undefined) steps.push(`M${x} ${y}`)
    else if (curve.stepped) steps.push(`H${x}V${y}`)
    else if (curve.wraps && Math.abs(Number(value) - Number(last)) > 180) {
      const edge = Math.sign(last as number) * 180
      steps.push(`L${x} ${yOf(edge)}M${x} ${yOf(-edge)}V${y}`)
    } else steps.push(`L${x} ${y}`)
    last = value
  }
  let point = pointAt(curve, frameAt(0)) + 1
  for (let x = 0; x < view.widthPx.value + STEP_PX; x += STEP_PX) {
    for (; curve.frames[point]! <= frameAt(x); point++)
      lineTo(view.xOf(curve.frames[point]! / sampleRate), curve.frames[point]!)
    lineTo(x, frameAt(x))
  }
  return steps.join('')
}
