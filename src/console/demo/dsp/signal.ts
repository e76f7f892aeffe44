export const SAMPLE_RATE = 48000

/** Curves are read this often, not every frame, which keeps calls out of the inner loops. */
export const CONTROL_FRAMES = 32

/** A control value over time: a pitch, a cutoff, a level. */
export type Curve = (seconds: number) => number

export function toFrames(seconds: number): number {
  return Math.round(seconds * SAMPLE_RATE)
}

export function silence(seconds: number): Float32Array {
  return new Float32Array(toFrames(seconds))
}

export function steady(value: number): Curve {
  return () => value
}

/** Moves from `from` towards `to`, with a time constant. */
export function decay(timeSeconds: number, from = 1, to = 0): Curve {
  return (seconds) => to + (from - to) * Math.exp(-seconds / timeSeconds)
}

/** Multiplies in place by a curve, interpolating linearly between its control-rate values. */
export function amplify(signal: Float32Array, level: Curve): Float32Array {
  let gain = level(0)
  for (let start = 0; start < signal.length; start += CONTROL_FRAMES) {
    const end = Math.min(start + CONTROL_FRAMES, signal.length)
    const slope = (level(end / SAMPLE_RATE) - gain) / (end - start)
    for (let i = start; i < end; i++) {
      gain += slope
      signal[i]! *= gain
    }
  }
  return signal
}

/** Fades both ends to zero, so that a sound starts and stops without a click. */
export function fade(signal: Float32Array, inSeconds: number, outSeconds: number): Float32Array {
  const inFrames = toFrames(inSeconds)
  const outFrames = toFrames(outSeconds)
  for (let i = 0; i < inFrames; i++) signal[i]! *= i / inFrames
  for (let i = 0; i < outFrames; i++) signal[signal.length - 1 - i]! *= (i / outFrames) ** 2
  return signal
}

export function mixInto(target: Float32Array, source: Float32Array, gain: number, atFrame = 0): Float32Array {
  const frames = Math.min(source.length, target.length - atFrame)
  for (let i = 0; i < frames; i++) target[atFrame + i]! += gain * source[i]!
  return target
}
