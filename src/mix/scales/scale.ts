/** Maps a value to its position, 0..1, along a control's travel, and back. Both ways clamp. */
export interface Scale {
  readonly min: number
  readonly max: number
  toPosition(value: number): number
  fromPosition(position: number): number
  /** Present when only some values exist. `fromPosition` then gives the nearest of them. */
  readonly discrete?: Discrete
}

interface Discrete {
  /** Quantises any input to one of the scale's values. */
  snap(value: number): number
  /** The next value up (1) or down (−1); the same one at an end. */
  next(value: number, direction: number): number
}

export function clamp(value: number, min: number, max: number): number {
  return Math.min(max, Math.max(min, value))
}

/** position = (the value's fraction of the range) ^ exponent. */
export function powerScale(min: number, max: number, exponent: number): Scale {
  return {
    min,
    max,
    toPosition: (value) => clamp((value - min) / (max - min), 0, 1) ** exponent,
    fromPosition: (position) => min + (max - min) * clamp(position, 0, 1) ** (1 / exponent),
  }
}

export function linearScale(min: number, max: number): Scale {
  return powerScale(min, max, 1)
}

/** Clamps a value to the scale and, if the scale is discrete, quantises it. */
export function snapTo(scale: Scale, value: number): number {
  return scale.discrete?.snap(value) ?? clamp(value, scale.min, scale.max)
}
