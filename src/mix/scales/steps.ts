import { clamp, type Scale } from './scale.ts'

/** Only these values, evenly spaced along the travel. Other input rounds down, as to an LV2 enumeration. */
export function stepScale(values: readonly number[]): Scale {
  const steps = [...new Set(values)].sort((a, b) => a - b)
  if (steps.length === 0 || !steps.every(Number.isFinite)) {
    throw new RangeError('A stepped scale needs at least one step, and each must be a number')
  }
  const last = steps.length - 1
  const at = (index: number): number => steps[clamp(index, 0, last)]!
  const indexOf = (value: number): number =>
    Math.max(
      0,
      steps.findLastIndex((step) => step <= value),
    )
  return {
    min: at(0),
    max: at(last),
    toPosition: (value) => indexOf(value) / Math.max(1, last),
    fromPosition: (position) => at(Math.round(position * last)),
    discrete: {
      snap: (value) => at(indexOf(value)),
      next: (value, direction) => at(indexOf(value) + direction),
    },
  }
}

/** The whole numbers of another scale. */
export function integerScale(scale: Scale): Scale {
  const [min, max] = [Math.ceil(scale.min) + 0, Math.floor(scale.max)]
  if (min > max) throw new RangeError(`There is no whole number from ${scale.min} to ${scale.max}`)
  // Adding zero turns −0 into 0.
  const snap = (value: number): number => clamp(Math.round(value), min, max) + 0
  return {
    min,
    max,
    toPosition: (value) => scale.toPosition(snap(value)),
    fromPosition: (position) => snap(scale.fromPosition(position)),
    discrete: { snap, next: (value, direction) => snap(snap(value) + direction) },
  }
}

/** Off and on, where anything above zero is on. */
export const toggleScale: Scale = {
  min: 0,
  max: 1,
  toPosition: (value) => Number(value > 0),
  fromPosition: (position) => Number(position >= 0.5),
  discrete: { snap: (value) => Number(value > 0), next: (_, direction) => Number(direction > 0) },
}
