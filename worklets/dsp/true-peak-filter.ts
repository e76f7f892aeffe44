/** The interpolation filter's length. With KAISER_BETA, it is flat within 0.03 dB up to 0.45 of the sample rate. */
export const TRUE_PEAK_TAPS = 32
const KAISER_BETA = 5

/** The modified Bessel function I0. */
function bessel(x: number): number {
  let sum = 1
  for (let k = 1, term = 1; term > sum * 1e-12; k++) {
    term *= (x * x) / (4 * k * k)
    sum += term
  }
  return sum
}

/**
 * A Kaiser-windowed sinc that interpolates the point `fraction` of a frame (0 < fraction < 1) after the earlier of its
 * two middle taps.
 */
function truePeakTaps(fraction: number, length: number = TRUE_PEAK_TAPS): number[] {
  const half = length / 2
  const taps = Array.from({ length }, (_, tap) => {
    const time = tap - (half - 1) - fraction
    return (Math.sin(Math.PI * time) / time) * bessel(KAISER_BETA * Math.sqrt(1 - (time / half) ** 2))
  })
  const gain = taps.reduce((sum, tap) => sum + tap)
  return taps.map((tap) => tap / gain)
}

/**
 * The coefficient table for kernels/true-peak.as.ts, which interpolates at 1/4, 1/2 and 3/4 of a frame. The filter for
 * 3/4 mirrors the one for 1/4, and the one for 1/2 is symmetrical. So each pair of mirrored taps needs only three
 * factors: the even and odd parts of the 1/4 filter, and the 1/2 filter. Each is repeated for four SIMD lanes.
 */
export function foldedTaps(length: number = TRUE_PEAK_TAPS): number[] {
  const quarter = truePeakTaps(0.25, length)
  return truePeakTaps(0.5, length)
    .slice(0, length / 2)
    .flatMap((half, tap) => {
      const [early, late] = [quarter[tap]!, quarter.at(-1 - tap)!]
      return [(early + late) / 2, (early - late) / 2, half]
    })
    .flatMap((factor) => [factor, factor, factor, factor])
}

/** The filter's greatest gain: no interpolated point exceeds the largest sample near it by more than this factor. */
export function gainLimit(): number {
  return truePeakTaps(0.5).reduce((sum, tap) => sum + Math.abs(tap), 0)
}
