import { expect, test } from 'vitest'
import { BinauralConvolver } from '../../../worklets/dsp/binaural-convolver.ts'
import { largestError, noise, peakOf, signal } from '../../support/signals.ts'

const BLOCK = 128

const noiseFilters = (speakers, taps) =>
  Array.from({ length: speakers }, (_, speaker) => [1, 2].map((ear) => noise(taps, 2 * speaker + ear, 0.1)))

function convolve(filters, feeds) {
  const convolver = new BinauralConvolver(filters)
  const ears = [0, 1].map(() => new Float32Array(feeds[0].length).fill(9))
  for (let start = 0; start < feeds[0].length; start += BLOCK) {
    const block = (plane) => plane.subarray(start, start + BLOCK)
    convolver.process(feeds.map(block), ...ears.map(block))
  }
  return ears
}

function direct(filters, feeds, ear, frame) {
  let sum = 0
  for (const [speaker, feed] of feeds.entries()) {
    const taps = filters[speaker][ear]
    for (let tap = 0; tap < taps.length && tap <= frame; tap++) sum += taps[tap] * feed[frame - tap]
  }
  return sum
}

test.each([
  [1, 1],
  [2, 128],
  [3, 129],
  [12, 256],
  [24, 512],
  [2, 1023],
])('%i speakers that come and go, with %i taps, give the direct convolution', (speakers, taps) => {
  const filters = noiseFilters(speakers, taps)
  const feeds = filters.map((_, speaker) =>
    noise(16 * BLOCK, 100 + speaker).map((sample, frame) => ((frame / 300 + speaker) % 3 < 2 ? sample : 0)),
  )
  for (const [ear, heard] of convolve(filters, feeds).entries()) {
    expect(largestError(heard, (frame) => direct(filters, feeds, ear, frame))).toBeLessThan(5e-6)
  }
})

test('one quiet sample at the end of a block is not taken for silence', () => {
  const filters = noiseFilters(1, 200)
  const [left] = convolve(filters, [signal(4 * BLOCK, (frame) => (frame === 127 ? 1e-12 : 0))])
  expect(largestError(left, (frame) => 1e-12 * (filters[0][0][frame - 127] ?? 0))).toBeLessThan(1e-18)
})

test.each([0.5, NaN])('the ears are exactly silent once a block of %f has rung out', (value) => {
  const feed = signal(6 * BLOCK, (frame) => (frame < BLOCK ? value : 0))
  for (const heard of convolve(noiseFilters(1, 256), [feed])) {
    expect(peakOf(heard.subarray(2 * BLOCK, 3 * BLOCK))).not.toBe(0)
    expect(peakOf(heard.subarray(3 * BLOCK))).toBe(0)
  }
})
