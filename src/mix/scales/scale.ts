/** Maps a value to its position, 0..1, along a control's travel, and back. Both ways clamp. */
export interface Scale {
  readonly min: number
  readonly max: number
  toPosition(value: number): number
  fromPosition(position: number): number
}

export function clamp(value: number, min: number, max: number): number {
  return Math.min(max, Math.max(min, value))
}

/** position = (the value's share of the range) ^ exponent. */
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
