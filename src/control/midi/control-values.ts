import type { Value } from '../../mix/mix.ts'
import type { Descriptor, NumberDescriptor } from '../../mix/parameters/descriptor.ts'
import { clamp } from '../../mix/scales/scale.ts'

const CLICKS_PER_TRAVEL = 100

function optionsOf(descriptor: Exclude<Descriptor, NumberDescriptor>): readonly Value[] {
  return descriptor.type === 'switch' ? [false, true] : descriptor.options
}

/** Angles grow to the left, but a knob that is turned to the right must send the sound to the right. */
function clockwise({ wraps }: NumberDescriptor, position: number): number {
  return wraps ? 1 - position : position
}

/** Where a value lies along a hardware control, from 0 to 1. */
export function positionOf(descriptor: Descriptor, value: Value): number {
  if (descriptor.type === 'number')
    return clockwise(descriptor, descriptor.quantity.scale.toPosition(value as number))
  const options = optionsOf(descriptor)
  return options.indexOf(value) / Math.max(1, options.length - 1)
}

/**
 * The value at a step from 0 to `lastStep`. The step nearest a detent gives it exactly; otherwise a 7-bit knob could
 * not centre a pan.
 */
export function valueAtStep(descriptor: Descriptor, step: number, lastStep: number): Value {
  if (descriptor.type !== 'number') {
    const options = optionsOf(descriptor)
    return options[Math.floor((step / (lastStep + 1)) * options.length)]!
  }
  const { scale, resetValue, detent = resetValue } = descriptor.quantity
  if (step === Math.round(positionOf(descriptor, detent) * lastStep)) return detent
  return scale.fromPosition(clockwise(descriptor, step / lastStep))
}

/** The value after an encoder is turned by `clicks`. */
export function valueAfterClicks(descriptor: Descriptor, value: Value, clicks: number): Value {
  if (descriptor.type !== 'number') {
    const options = optionsOf(descriptor)
    return options[clamp(options.indexOf(value) + Math.sign(clicks), 0, options.length - 1)]!
  }
  const { scale } = descriptor.quantity
  if (scale.discrete) return scale.discrete.next(value as number, Math.sign(clicks))
  const position = positionOf(descriptor, value) + clicks / CLICKS_PER_TRAVEL
  const within = descriptor.wraps ? position - Math.floor(position) : position
  // Rounded, so that turning back by the same number of clicks restores the exact value.
  return Number(scale.fromPosition(clockwise(descriptor, within)).toFixed(9))
}

/**
 * The values that a button cycles through. For a number these are its minimum and its detent (such as unity), or else
 * its maximum.
 */
export function buttonStates(descriptor: Descriptor): readonly Value[] {
  if (descriptor.type !== 'number') return optionsOf(descriptor)
  const { scale, detent = scale.max } = descriptor.quantity
  return [scale.min, detent]
}

export function buttonStateOf(descriptor: Descriptor, value: Value): number {
  if (descriptor.type !== 'number') return optionsOf(descriptor).indexOf(value)
  return Number(value !== descriptor.quantity.scale.min)
}
