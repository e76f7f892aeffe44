import { expect, test } from 'vitest'
import { Ballistics } from '../../src/widgets/meter/ballistics.ts'

function after(ms, frameMs) {
  const bar = new Ballistics()
  bar.advance(0.1, 0)
  for (let time = frameMs; time <= ms; time += frameMs) bar.advance(0, time)
  return bar
}

test.each([4, 20, 1000])('a bar falls 20 dB a second with frames %d ms apart', (frameMs) => {
  expect(after(1000, frameMs).levelDb).toBeCloseTo(-40)
})

test.each([4, 20, 500])('the peak holds 1.5 s and then falls, with frames %d ms apart', (frameMs) => {
  expect(after(1500, frameMs).peakDb).toBeCloseTo(-20)
  expect(after(2000, frameMs).peakDb).toBeCloseTo(-30)
})

test.each([
  [0.9999, false],
  [1, true],
])('a peak of %d clips: %s', (peak, clipped) => {
  const bar = new Ballistics()
  bar.advance(peak, 0)
  bar.advance(0, 60_000)
  expect(bar.clipped).toBe(clipped)
})

test('a bar recovers from NaN and infinity', () => {
  const bar = new Ballistics()
  bar.advance(Number.NaN, 0)
  bar.advance(Number.POSITIVE_INFINITY, 10)
  bar.advance(0.1, 5000)
  expect([bar.levelDb, bar.peakDb]).toEqual([-20, -20])
})
