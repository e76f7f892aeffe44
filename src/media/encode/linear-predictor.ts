export interface Predictor {
  /** The first coefficient multiplies the most recent sample. */
  readonly coefficients: readonly number[]
  /** The sum is shifted right by this. */
  readonly shift: number
}

const MAX_SHIFT = 15
/** The fraction of the block over which the window rises, and over which it falls. */
const TAPER = 0.25

/**
 * Fits a linear predictor by Levinson-Durbin recursion on the windowed block, with coefficients rounded to
 * `precisionBits`.
 */
export function fitPredictor(samples: Int32Array, order: number, precisionBits: number): Predictor {
  const lags = autocorrelation(samples, order)
  let exact: number[] = []
  let error = lags[0]!
  for (let step = 0; step < order; step++) {
    const missed = exact.reduce((rest, each, tap) => rest - each * lags[step - tap]!, lags[step + 1]!)
    const reflection = error > Math.abs(missed) ? missed / error : 0
    exact = [...exact.map((each, tap) => each - reflection * exact[step - 1 - tap]!), reflection]
    error *= 1 - reflection * reflection
  }

  const limit = 2 ** (precisionBits - 1) - 1
  const largestShift = Math.floor(Math.log2(limit / Math.max(...exact.map(Math.abs))))
  const shift = Math.max(0, Math.min(MAX_SHIFT, largestShift))
  // Each rounding error is carried into the next, which keeps the gain at low frequencies.
  let wanted = 0
  const coefficients = exact.map((each) => {
    wanted += each * 2 ** shift
    const rounded = Math.max(-limit, Math.min(limit, Math.round(wanted)))
    wanted -= rounded
    return rounded
  })
  return { coefficients, shift }
}

function autocorrelation(samples: Int32Array, order: number): number[] {
  const { length } = samples
  const windowed = new Float64Array(samples)
  const taperFrames = Math.floor(length * TAPER)
  for (let frame = 0; frame < taperFrames; frame++) {
    const along = frame / taperFrames
    const gain = along * along * (3 - 2 * along)
    windowed[frame]! *= gain
    windowed[length - 1 - frame]! *= gain
  }
  return Array.from({ length: order + 1 }, (_, lag) => {
    let sum = 0
    for (let frame = lag; frame < length; frame++) sum += windowed[frame]! * windowed[frame - lag]!
    return sum
  })
}
