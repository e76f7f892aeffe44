// The test signals of EBU Tech 3341 and 3342, and a short way to meter them.

import { LoudnessMeter } from '../../worklets/dsp/loudness-meter.ts'
import { gainOf, RATE, signal, sine } from './signals.ts'

export const SILENT = -Infinity

/** A 1 kHz sine in parts of [seconds, peak dBFS]. */
export function tones(...parts) {
  const samples = new Float32Array(Math.round(parts.reduce((sum, [seconds]) => sum + seconds, 0) * RATE))
  let start = 0
  for (const [seconds, db] of parts) {
    const period = sine(RATE / 1000, 1000, gainOf(db))
    const end = start + Math.round(seconds * RATE)
    for (; start < end; start += period.length) samples.set(period, start)
  }
  return samples
}

export const faded = (samples, frames = RATE / 100) =>
  samples.map((sample, frame) => sample * Math.min(1, frame / frames, (samples.length - 1 - frame) / frames))

export const phased = (cyclesPerFrame, amplitude, phaseDeg, frames = 4800) =>
  signal(frames, (frame) => amplitude * Math.sin(2 * Math.PI * (cyclesPerFrame * frame + phaseDeg / 360)))

/** Cases 20 to 23: one loud period within a quieter sine, made at four times the rate and brought down. */
export function burst(offset) {
  const around = phased(1 / 24, 0.5, 0, 24 * 100)
  const fast = faded(Float32Array.of(...around, ...phased(1 / 16, 1, 0, 16), ...around), 1920)
  const lowPass = signal(255, (tap) => {
    const time = tap - 127
    const blackman =
      0.42 + 0.5 * Math.cos((Math.PI * time) / 127) + 0.08 * Math.cos((2 * Math.PI * time) / 127)
    return blackman * (time ? Math.sin((Math.PI * time) / 4) / (Math.PI * time) : 0.25)
  })
  return signal(fast.length / 4, (frame) =>
    lowPass.reduce((sum, factor, tap) => sum + factor * (fast[4 * frame + offset + tap - 127] ?? 0), 0),
  )
}

export function figuresOf(meter) {
  const figures = new Float64Array(5)
  meter.read(figures, 0)
  const [momentary, shortTerm, integrated, range, truePeak] = figures
  return { momentary, shortTerm, integrated, range, truePeak }
}

export function metered(planes, { rate = RATE, weights = planes.map(() => 1), finish = false } = {}) {
  const meter = new LoudnessMeter(rate, weights)
  meter.process(planes, planes[0].length)
  if (finish) meter.finish()
  return figuresOf(meter)
}
