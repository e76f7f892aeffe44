import { CONTROL_FRAMES, type Curve, SAMPLE_RATE } from './signal.ts'

type Response = 'lowpass' | 'bandpass' | 'highpass'

/** A two-pole filter, in place. The trapezoidal state-variable form stays stable while its cutoff sweeps. */
export function filter(
  signal: Float32Array,
  response: Response,
  cutoffHz: Curve,
  q = Math.SQRT1_2,
): Float32Array {
  const lowGain = response === 'lowpass' ? 1 : 0
  const bandGain = response === 'bandpass' ? 1 / q : 0
  const highGain = response === 'highpass' ? 1 : 0
  let bandState = 0
  let lowState = 0
  for (let start = 0; start < signal.length; start += CONTROL_FRAMES) {
    const end = Math.min(start + CONTROL_FRAMES, signal.length)
    const g = Math.tan((Math.PI * cutoffHz(start / SAMPLE_RATE)) / SAMPLE_RATE)
    const damping = g + 1 / q
    const scale = 1 / (1 + g * damping)
    for (let i = start; i < end; i++) {
      const high = (signal[i]! - damping * bandState - lowState) * scale
      const band = bandState + g * high
      const low = lowState + g * band
      bandState = band + g * high
      lowState = low + g * band
      signal[i] = lowGain * low + bandGain * band + highGain * high
    }
  }
  return signal
}

/** Rounds off peaks, in place, as an overdriven amplifier does. */
export function saturate(signal: Float32Array, drive: number): Float32Array {
  for (let i = 0; i < signal.length; i++) signal[i] = Math.tanh(drive * signal[i]!)
  return signal
}
