import { clamp, linearScale, type Scale } from './scale.ts'

/** Equal ratios take equal travel. */
export function logScale(min: number, max: number): Scale {
  if (!(min * max > 0)) {
    throw new RangeError(`A logarithmic scale cannot reach or cross zero, as ${min} to ${max} does`)
  }
  return {
    min,
    max,
    toPosition: (value) => Math.abs(Math.log(clamp(value, min, max) / min) / Math.log(max / min)),
    fromPosition: (position) => (position >= 1 ? max : clamp(min * (max / min) ** position, min, max)),
  }
}

/** One scale below the centre of the travel, and another above. */
function joined(lower: Scale, upper: Scale): Scale {
  return {
    min: lower.min,
    max: upper.max,
    toPosition: (value) => (value < upper.min ? lower.toPosition(value) : 1 + upper.toPosition(value)) / 2,
    fromPosition: (position) =>
      position < 0.5 ? lower.fromPosition(2 * position) : upper.fromPosition(2 * position - 1),
  }
}

/** Two even halves about a neutral value, which is held at the centre. */
export function splitScale(min: number, neutral: number, max: number): Scale {
  if (!(min < neutral && neutral < max)) {
    throw new RangeError(`A split scale's neutral value, ${neutral}, must lie between ${min} and ${max}`)
  }
  return joined(linearScale(min, neutral), linearScale(neutral, max))
}

/** Gives a tenth of the range at half travel, as an "A" potentiometer does: (√81 − 1) / (81 − 1). */
const AUDIO_RATIO = 81

/**
 * For an amplitude: nearly even in decibels, yet it reaches the minimum. With a neutral value inside the
 * range, such as unity gain, that lies at the centre and the half above is even in decibels.
 */
export function audioTaperScale(min: number, max: number, neutral = max): Scale {
  if (neutral > min && neutral < max) {
    const boost = logScale(neutral - min, max - min)
    return joined(audioTaperScale(min, neutral), {
      min: neutral,
      max,
      toPosition: (value) => boost.toPosition(value - min),
      fromPosition: (position) => clamp(min + boost.fromPosition(position), neutral, max),
    })
  }
  const even = linearScale(min, max)
  return {
    min,
    max,
    toPosition: (value) => Math.log(1 + even.toPosition(value) * (AUDIO_RATIO - 1)) / Math.log(AUDIO_RATIO),
    fromPosition: (position) => even.fromPosition((AUDIO_RATIO ** position - 1) / (AUDIO_RATIO - 1)),
  }
}
