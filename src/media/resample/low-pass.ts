/** The specification is 100 dB. The extra is a margin for float32 rounding and interpolated phases. */
const STOPBAND_DB = 112
/** The SIMD kernel processes this many taps at a time. */
const TAP_MULTIPLE = 8

/** A Kaiser-windowed sinc. Frequencies are in cycles per input frame. */
export interface LowPass {
  taps: number
  cutoff: number
}

/** Designs a low-pass filter. Its length, and the window's beta in `writeTaps`, come from Kaiser's formulas. */
export function designLowPass(passEdge: number, stopEdge: number): LowPass {
  const taps = (STOPBAND_DB - 7.95) / (2.285 * 2 * Math.PI * (stopEdge - passEdge))
  return { taps: Math.ceil((taps + 1) / TAP_MULTIPLE) * TAP_MULTIPLE, cutoff: (passEdge + stopEdge) / 2 }
}

/** The modified Bessel function I0 of √square. */
function besselOfRoot(square: number): number {
  let sum = 1
  for (let k = 1, term = 1; term > sum * 1e-12; k++) {
    term *= square / (4 * k * k)
    sum += term
  }
  return sum
}

/**
 * sin(πx) as a Taylor series. `Math.sin` may differ between JavaScript engines, and all of them must give the same
 * samples.
 */
function sinPi(x: number): number {
  const nearest = Math.round(x)
  const angle = Math.PI * (x - nearest)
  let sum = 1
  for (let k = 18; k > 0; k -= 2) sum = 1 - (sum * angle * angle) / (k * (k + 1))
  return nearest % 2 === 0 ? angle * sum : -angle * sum
}

/** Fills `row` with the taps for an output that lies `fraction` of a frame after tap `taps / 2 − 1`. */
export function writeTaps({ taps, cutoff }: LowPass, fraction: number, row: Float32Array): void {
  const beta = 0.1102 * (STOPBAND_DB - 8.7)
  const windowPeak = besselOfRoot(beta * beta)
  const half = taps / 2
  for (let tap = 0; tap < taps; tap++) {
    const time = tap - (half - 1) - fraction
    const sinc = time === 0 ? 2 * cutoff : sinPi(2 * cutoff * time) / (Math.PI * time)
    row[tap] = (sinc * besselOfRoot(beta * beta * (1 - (time * time) / (half * half)))) / windowPeak
  }
}
