import { largestError, peakOf } from '../../support/signals.ts'

export function sine(hz, sampleRate, frames, amplitude = 1) {
  return new Float32Array(frames).map(
    (_, frame) => amplitude * Math.sin((2 * Math.PI * hz * frame) / sampleRate),
  )
}

/** A sweep has no period, so it matches itself at one offset only. */
export function sweep(frames) {
  return new Float32Array(frames).map((_, i) => 0.5 * Math.sin(0.05 * i + (0.2 * i * i) / frames))
}

/** Repeatable white noise in −1..1, from the Park–Miller generator. */
export function noise(frames, seed = 1) {
  let state = seed * 7919
  return new Float32Array(frames).map(() => {
    state = (state * 48271) % 2147483647
    return state / 2 ** 30 - 1
  })
}

export const peak = peakOf

export function rms(samples) {
  let sum = 0
  for (let frame = 0; frame < samples.length; frame++) sum += samples[frame] * samples[frame]
  return Math.sqrt(sum / samples.length)
}

export const toDb = (ratio) => 20 * Math.log10(ratio)

/** The largest difference between two signals, or infinity if their lengths differ. */
export const distance = (a, b) => (a.length === b.length ? largestError(a, (frame) => b[frame]) : Infinity)

export async function readAll(source) {
  const planes = Array.from({ length: source.channels }, () => new Float32Array(source.frames))
  for (const [channel, plane] of planes.entries()) await source.read(channel, 0, plane)
  return planes
}
