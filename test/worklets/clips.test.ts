import fc from 'fast-check'
import { expect, test } from 'vitest'
import { renderOffline } from '../support/engine-host.ts'
import { gainOf, largestError, mixOf, noise, RATE, steady } from '../support/signals.ts'

const channelOf = (clips, format) => mixOf([], { channels: [{ id: 'a', format, clips }] })

test('overlapping clips start on their frames, with their trims, fades and gains', async () => {
  const planes = [noise(9000, 1, 0.2), noise(9000, 2, 0.2)]
  const frames = (max, min = 0) => fc.integer({ min, max })
  const clip = fc.record({
    at: frames(7000),
    from: frames(4000),
    length: frames(5000, 1),
    fadeIn: fc.constantFrom(0, 0.3),
    fadeOut: fc.constantFrom(0, 0.6),
    gain: fc.constantFrom(0, -6),
  })
  const check = async (drawn) => {
    const clips = drawn.map((each) => ({
      ...each,
      fadeIn: Math.floor(each.fadeIn * each.length),
      fadeOut: Math.floor(each.fadeOut * each.length),
    }))
    // A third of a frame off the grid, to show the rounding.
    const inSeconds = ({ gain, ...times }) => ({
      src: 'a.wav',
      gain,
      ...Object.fromEntries(Object.entries(times).map(([key, count]) => [key, (count + 0.3) / RATE])),
    })
    const [, right] = await renderOffline(channelOf(clips.map(inSeconds)), { a: planes })
    const expected = (frame) =>
      clips.reduce((sum, { at, from, length, fadeIn, fadeOut, gain }) => {
        const into = frame - at
        if (into < 0 || into >= length) return sum
        const fade = Math.min(1, fadeIn ? into / fadeIn : 1, fadeOut ? (length - into) / fadeOut : 1)
        return sum + planes[1][from + into] * fade * gainOf(gain)
      }, 0)
    expect(right.length).toBe(Math.max(...clips.map(({ at, length }) => at + length)))
    expect(largestError(right, expected)).toBeLessThan(1e-6)
  }
  await fc.assert(fc.asyncProperty(fc.array(clip, { minLength: 1, maxLength: 4 }), check), {
    seed: 2,
    numRuns: 80,
  })
})

test.each([
  [
    'a mono clip feeds both sides of a stereo channel at −3 dB',
    { channel: 1 },
    'stereo',
    0.25 * Math.SQRT1_2,
  ],
  ['one channel of a file is mono', { channel: 0 }, undefined, 0.5 * Math.SQRT1_2],
  ['a stereo clip on a mono channel is the mean of its sides', {}, 'mono', 0.375 * Math.SQRT1_2],
])('%s', async (_name, clip, format, expected) => {
  const output = await renderOffline(channelOf([{ src: 'a.wav', ...clip }], format), {
    a: [steady(300, 0.5), steady(300, 0.25)],
  })
  for (const side of output) expect(largestError(side, () => expected)).toBeLessThan(1e-6)
})
