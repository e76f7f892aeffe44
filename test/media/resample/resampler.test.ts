import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { Resampler } from '../../../src/media/resample/resampler.ts'
import { distance, noise, peak, sine, toDb } from '../support/signals.ts'

const FROM_RATES = [
  4000, 8000, 11025, 22050, 32000, 44056, 44100, 47999, 48000, 88200, 96000, 176400, 191999, 192000, 384000,
]
const PAIRS = FROM_RATES.flatMap((from) => [44100, 48000, 88200, 96000].map((to) => [from, to])).filter(
  ([from, to]) => from !== to,
)

function resample(planes, from, to, blockSizes = [Infinity]) {
  const resampler = new Resampler(from, to, planes.length)
  const output = planes.map(() => [])
  const keep = (blocks) => {
    for (const block of blocks) for (const [channel, plane] of block.entries()) output[channel].push(...plane)
  }
  for (let start = 0, count = 0; start < planes[0].length; count++) {
    const end = start + blockSizes[count % blockSizes.length]
    keep(resampler.push(planes.map((plane) => plane.subarray(start, end))))
    start = end
  }
  keep(resampler.finish())
  return output.map((samples) => Float32Array.from(samples))
}

/** The middle of a signal, away from the ringing where a tone is switched on and off. */
const middle = (samples) => samples.subarray(samples.length / 3, (2 * samples.length) / 3)

const spread = (low, high, count) =>
  Array.from({ length: count }, (_, i) => low + ((high - low) * i) / (count - 1))

describe.each(PAIRS)('from %i to %i Hz', (from, to) => {
  const frames = Math.ceil((600 * from) / Math.min(from, to))
  const bandHz = Math.min(from, to) / 2
  const passHz = bandHz * (bandHz >= 44100 ? 0.8 : 0.907)
  const tones = (frequencies) =>
    resample(
      frequencies.map((hz) => sine(hz, from, frames)),
      from,
      to,
    )

  // Ripple, delay, images and noise would each show in this one difference.
  test('tones in the passband come out within −100 dB of the ideal', () => {
    const frequencies = spread(bandHz * 0.01, passHz, 15)
    const errors = tones(frequencies).map((tone, i) =>
      distance(middle(tone), middle(sine(frequencies[i], to, tone.length))),
    )
    expect(toDb(Math.max(...errors))).toBeLessThan(-100)
  })

  if (from > to) {
    test('tones above the new band are at least 100 dB down', () => {
      const frequencies = [
        ...spread(bandHz, Math.min(bandHz * 1.02, from / 2), 16),
        ...spread(bandHz, from / 2, 48),
      ]
      expect(toDb(Math.max(...tones(frequencies).map((tone) => peak(middle(tone)))))).toBeLessThan(-100)
    })
  } else {
    test('tones at the edge of the band have images at least 100 dB down', () => {
      const frequencies = spread(passHz, bandHz * 0.999, 15)
      const images = tones(frequencies).map((output, i) => {
        const [tone, ideal] = [middle(output), middle(sine(frequencies[i], to, output.length))]
        const dot = (a, b) => a.reduce((sum, sample, at) => sum + sample * b[at], 0)
        const gain = dot(tone, ideal) / dot(ideal, ideal)
        return distance(
          tone,
          ideal.map((sample) => sample * gain),
        )
      })
      expect(toDb(Math.max(...images))).toBeLessThan(-100)
    })
  }
})

test.each([
  [44100, 48000, 147, 160],
  [192000, 44100, 1920, 441],
  [96000, 48000, 2, 1],
])('a click on the first frame at %i Hz is the same at %i Hz as a later one', (from, to, inputs, outputs) => {
  const [first, later] = [0, 500 * inputs].map((at) => new Float32Array(1000 * inputs).fill(1, at, at + 1))
  const [atStart, atMiddle] = resample([first, later], from, to)
  expect(atMiddle.indexOf(peak(atMiddle))).toBe(500 * outputs)
  expect(
    distance(atStart.subarray(0, 200), atMiddle.subarray(500 * outputs, 500 * outputs + 200)),
  ).toBeLessThan(1e-6)
})

const bytesOf = (samples) => new Uint8Array(samples.slice().buffer)

test('the length is the rounded ratio, and neither blocks nor other channels change a sample', () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 6000 }), { minLength: 1, maxLength: 4 })
  const length = fc.oneof(fc.nat(5), fc.nat(12_000))
  const property = fc.property(fc.constantFrom(...PAIRS), length, sizes, ([from, to], frames, blockSizes) => {
    const planes = [1, 2, 3].map((seed) => noise(frames, seed))
    const together = resample(planes, from, to, blockSizes)
    expect(together[0].length).toBe(Math.round((frames * to) / from))
    for (const channel of [1, 2])
      expect(
        Buffer.compare(bytesOf(together[channel]), bytesOf(resample([planes[channel]], from, to)[0])),
      ).toBe(0)
  })
  fc.assert(property, { seed: 1, numRuns: 40 })
})
