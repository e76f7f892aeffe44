// Measures of what two ears hear, by the plain Fourier sum.

export const energyOf = (samples) => samples.reduce((sum, sample) => sum + sample * sample, 0)

export const dbOf = (power) => 10 * Math.log10(power)

export function responseAt(samples, hertz, rate) {
  let [re, im] = [0, 0]
  for (let frame = 0; frame < samples.length; frame++) {
    const angle = (2 * Math.PI * hertz * frame) / rate
    re += samples[frame] * Math.cos(angle)
    im -= samples[frame] * Math.sin(angle)
  }
  return { gain: Math.hypot(re, im), phase: Math.atan2(im, re) }
}

export const gainDbAt = (samples, hertz, rate) => 20 * Math.log10(responseAt(samples, hertz, rate).gain)

/** Broadband. Positive when the left is louder. */
export const levelDifferenceDb = ([left, right]) => dbOf(energyOf(left) / energyOf(right))

/** The peak of the cross-correlation below 1.5 kHz. Positive when the left is earlier. */
export function delayMicroseconds(ears, rate) {
  const stepHz = rate / ears[0].length
  const cross = Array.from({ length: 1500 / stepHz }, (_, bin) => {
    const [left, right] = ears.map((ear) => responseAt(ear, bin * stepHz, rate))
    return { hertz: bin * stepHz, size: left.gain * right.gain, phase: right.phase - left.phase }
  })
  const scores = Array.from({ length: 2001 }, (_, step) =>
    cross.reduce(
      (sum, { hertz, size, phase }) => sum + size * Math.cos(phase + 2e-6 * Math.PI * hertz * (step - 1000)),
      0,
    ),
  )
  return scores.indexOf(Math.max(...scores)) - 1000
}
