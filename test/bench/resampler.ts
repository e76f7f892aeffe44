import { Resampler } from '../../src/media/resample/resampler.ts'

const SECONDS = 30
const CASES = [
  [44100, 48000],
  [48000, 44100],
  [96000, 48000],
  [192000, 44100],
]

/** Includes designing the filter, as an import does. */
function timesRealTime(fromRate, toRate) {
  const second = [0, 1].map(() => Float32Array.from({ length: fromRate }, () => Math.random() - 0.5))
  const start = performance.now()
  const resampler = new Resampler(fromRate, toRate, second.length)
  let frames = 0
  for (let count = 0; count < SECONDS; count++) {
    for (const [left] of resampler.push(second)) frames += left.length
  }
  for (const [left] of resampler.finish()) frames += left.length
  return frames / toRate / ((performance.now() - start) / 1000)
}

export async function benchResampler() {
  const results = []
  for (const [fromRate, toRate] of CASES) {
    await new Promise((resolve) => setTimeout(resolve))
    const runs = [0, 1, 2].map(() => timesRealTime(fromRate, toRate)).sort((a, b) => a - b)
    results.push({ name: `${fromRate / 1000} to ${toRate / 1000} kHz`, timesRealTime: runs[1] })
  }
  return results
}
