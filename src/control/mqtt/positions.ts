import type { Value } from '../../mix/mix.ts'
import type { Parameter } from '../../mix/parameters/address.ts'
import { clamp, linearScale, type Scale } from '../../mix/scales/scale.ts'

/** For the playhead, positions 0..1 span the length of this mix, not the parameter's whole range. */
function effectiveScale({ address }: Parameter, scale: Scale, lengthSeconds: number): Scale {
  return address === 'transport/position' && lengthSeconds > 0 ? linearScale(0, lengthSeconds) : scale
}

export function positionOf(parameter: Parameter, value: Value, lengthSeconds: number): number {
  const { descriptor } = parameter
  if (descriptor.type === 'switch') return Number(value)
  if (descriptor.type === 'choice')
    return descriptor.options.indexOf(value as string) / Math.max(1, descriptor.options.length - 1)
  return effectiveScale(parameter, descriptor.quantity.scale, lengthSeconds).toPosition(value as number)
}

export function valueAt(parameter: Parameter, position: number, lengthSeconds: number): Value {
  const { descriptor } = parameter
  if (descriptor.type === 'switch') return position >= 0.5
  if (descriptor.type === 'choice')
    return descriptor.options[Math.round(clamp(position, 0, 1) * (descriptor.options.length - 1))]!
  return effectiveScale(parameter, descriptor.quantity.scale, lengthSeconds).fromPosition(position)
}

export function textOf({ descriptor }: Parameter, value: Value): string {
  if (descriptor.type === 'number') return descriptor.quantity.format(value as number)
  return descriptor.type === 'switch' ? (value ? 'On' : 'Off') : String(value)
}
