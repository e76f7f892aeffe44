import fc from 'fast-check'
import { expect, test } from 'vitest'
import { renderOffline, TestEngineHost } from '../support/engine-host.ts'
import { gainOf, largestError, mixOf, noise, peakOf, RATE, steady } from '../support/signals.ts'

const db = (min, max) => fc.double({ min, max, noNaN: true })
const degrees = (angle) => (angle * Math.PI) / 180

test('a stereo file at unity comes out sample for sample', async () => {
  const planes = [noise(10_001, 1, 1), noise(10_001, 2, 1)]
  expect(await renderOffline(mixOf(['a']), { a: planes })).toEqual(planes)
})

test('trim, polarity, gain, gang offset, pan and master follow their formulas within 1e-6', async () => {
  const planes = [noise(300, 1, 0.1), noise(300, 2, 0.1)]
  const settings = fc.record({
    stereo: fc.boolean(),
    invert: fc.boolean(),
    trim: db(-24, 6),
    gain: db(-80, 20),
    offset: db(-40, 20),
    pan: db(-100, 100),
    master: db(-40, 2),
  })
  const check = async ({ stereo, invert, trim, gain, offset, pan, master }) => {
    const values = {
      'ch/a/invert': invert,
      'ch/a/trim': trim,
      'ch/a/gain': gain,
      'ch/a/pan': pan,
      'gang/g/offset': offset,
      'master/gain': master,
    }
    const mix = mixOf(['a'], { gangs: [{ id: 'g', members: ['a'] }], values })
    const output = await renderOffline(mix, { a: stereo ? planes : [planes[0]] })
    const fader = gainOf(trim + Math.min(12, gain + offset) + master) * (invert ? -1 : 1)
    const theta = degrees(((pan + 100) / 200) * 90)
    const far = Math.cos(degrees((Math.abs(pan) / 100) * 90))
    const sides = stereo ? [pan > 0 ? far : 1, pan < 0 ? far : 1] : [Math.cos(theta), Math.sin(theta)]
    for (const side of [0, 1]) {
      const input = planes[stereo ? side : 0]
      expect(largestError(output[side], (frame) => input[frame] * fader * sides[side])).toBeLessThan(1e-6)
    }
  }
  await fc.assert(fc.asyncProperty(settings, check), { seed: 1, numRuns: 150 })
})

test.each([
  ['a channel that is off, under a raised gang', { 'ch/a/gain': -144, 'gang/g/offset': 48 }],
  ['a raised channel under a gang that is off', { 'ch/a/gain': 48, 'gang/g/offset': -144 }],
  ['a muted gang', { 'gang/g/mute': true }],
  ['a channel that is soloed but muted', { 'ch/a/solo': true, 'ch/a/mute': true }],
  ['the master off', { 'master/gain': -144 }],
  ['the far side of a hard pan', { 'ch/a/pan': 100 }],
])('%s is exact silence', async (_name, values) => {
  const mix = mixOf(['a'], { gangs: [{ id: 'g', members: ['a'] }], values })
  const [left] = await renderOffline(mix, { a: [steady(500, 1)] })
  expect(peakOf(left)).toBe(0)
})

test('soloing a gang leaves its members and other solos', async () => {
  const audio = Object.fromEntries(
    ['a', 'b', 'c', 'd'].map((id, index) => [id, [0, 1].map(() => steady(9, 2 ** -(index + 1)))]),
  )
  const values = { 'gang/g/solo': true, 'ch/d/solo': true }
  const [left] = await renderOffline(
    mixOf(Object.keys(audio), { gangs: [{ id: 'g', members: ['a', 'b'] }], values }),
    audio,
  )
  expect(left[0]).toBe(1 / 2 + 1 / 4 + 1 / 16)
})

test('a live change is a straight ramp of 10 ms, and one made during it carries on from there', async () => {
  const host = new TestEngineHost(mixOf(['a']), { a: [steady(RATE, 1), steady(RATE, 1)] })
  await host.run(4, { playing: true })
  host.set({ 'ch/a/gain': -20 })
  expect(largestError(await host.run(6), (frame) => 1 - 0.9 * Math.min(1, frame / 480))).toBeLessThan(1e-6)

  host.set({ 'ch/a/gain': 0 })
  await host.run(2)
  host.set({ 'ch/a/mute': true })
  const reached = 0.1 + (0.9 * 256) / 480
  expect(largestError(await host.run(6), (frame) => reached * Math.max(0, 1 - frame / 480))).toBeLessThan(
    1e-6,
  )
  expect(peakOf(await host.run(1))).toBe(0)
})

test('a change made just before playing is there from the first sample', async () => {
  const host = new TestEngineHost(mixOf(['a']), { a: [steady(RATE, 1), steady(RATE, 1)] })
  host.set({ 'ch/a/gain': -6 })
  expect(largestError(await host.run(2, { playing: true }), () => gainOf(-6))).toBeLessThan(1e-6)
})

test('the meters catch a peak of one sample, on its own side, after the fader', async () => {
  const right = steady(5000, 0)
  right[3001] = -0.8
  const host = new TestEngineHost(mixOf(['a'], { values: { 'ch/a/gain': -6, 'master/gain': -6 } }), {
    a: [steady(5000, 0), right],
  })
  await host.run(30, { playing: true })
  const expected = [0, 0.8 * gainOf(-12), 0, 0.8 * gainOf(-6), 0, 0]
  expect(largestError(host.report().peaks, (index) => expected[index])).toBeLessThan(1e-6)
  expect(host.report().peaks).toEqual([0, 0, 0, 0, 0, 0])
})
