type Quadratic = readonly [number, number, number]

// ITU-R BS.1770 gives the K-weighting coefficients at this rate only, and asks for the same response at other rates.
const STANDARD_RATE = 48_000
const SHELF_ZEROS: Quadratic = [1.53512485958697, -2.69169618940638, 1.19839281085285]
const SHELF_POLES: Quadratic = [1, -1.69065929318241, 0.73248077421585]
const HIGH_PASS_ZEROS: Quadratic = [1, -2, 1]
const HIGH_PASS_POLES: Quadratic = [1, -1.99004745483398, 0.99007225036621]
const REFERENCE_HZ = 997

/**
 * Moves a pair of complex roots to another sample rate, keeping their frequency and decay (the matched z-transform).
 * The more usual bilinear transform distorts the shelf at low rates.
 */
function atRate([c0, c1, c2]: Quadratic, sampleRate: number): Quadratic {
  const radius = Math.sqrt(c2 / c0)
  const angle = Math.acos(-c1 / (2 * c0 * radius))
  const ratio = STANDARD_RATE / sampleRate
  return [1, -2 * radius ** ratio * Math.cos(angle * ratio), radius ** (2 * ratio)]
}

function referenceGain(zeros: Quadratic, poles: Quadratic, highPass: Quadratic, sampleRate: number): number {
  const angle = (2 * Math.PI * REFERENCE_HZ) / sampleRate
  const size = ([c0, c1, c2]: Quadratic): number =>
    Math.hypot((c0 + c2) * Math.cos(angle) + c1, (c0 - c2) * Math.sin(angle))
  return (size(zeros) * size(HIGH_PASS_ZEROS)) / (size(poles) * size(highPass))
}

/**
 * The K-weighting coefficients: the shelf's b0, b1, b2, a1 and a2, then the high-pass's a1 and a2. The high-pass's
 * numerator is always 1, −2, 1.
 */
export function kWeighting(sampleRate: number): number[] {
  const zeros = atRate(SHELF_ZEROS, sampleRate)
  const poles = atRate(SHELF_POLES, sampleRate)
  const highPass = atRate(HIGH_PASS_POLES, sampleRate)
  const gain =
    referenceGain(SHELF_ZEROS, SHELF_POLES, HIGH_PASS_POLES, STANDARD_RATE) /
    referenceGain(zeros, poles, highPass, sampleRate)
  return [...zeros.map((zero) => zero * gain), ...poles.slice(1), ...highPass.slice(1)]
}
