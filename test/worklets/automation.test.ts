import { expect, test } from 'vitest'
import { renderOffline, TestEngineHost } from '../support/engine-host.ts'
import { gainOf, largestError, mixOf, RATE, steady } from '../support/signals.ts'

const ones = { a: [steady(RATE, 1), steady(RATE, 1)] }
const along = (frame, from, to) => Math.min(1, Math.max(0, (frame / RATE - from) / (to - from)))
const fadeDown = {
  'ch/a/gain': [
    [0.1003, 0],
    [0.9, -40],
  ],
}
const fadeDownAt = (frame) => gainOf(-40 * along(frame, 4814 / RATE, 0.9))

test('gain automation is linear in decibels, and holds its end values', async () => {
  const [left] = await renderOffline(mixOf(['a'], { automation: fadeDown }), ones)
  expect(largestError(left, fadeDownAt)).toBeLessThan(1e-5)
})

test('a fast pan follows the pan law between its points', async () => {
  const automation = {
    'ch/a/pan': [
      [0.01, -100],
      [0.03, 100],
    ],
  }
  const [left] = await renderOffline(mixOf(['a'], { automation }), { a: [steady(4000, 1)] })
  expect(largestError(left, (frame) => Math.cos((along(frame, 0.01, 0.03) * Math.PI) / 2))).toBeLessThan(1e-5)
})

test('two points at one time are a jump on that frame', async () => {
  const automation = {
    'master/gain': [
      [0, 0],
      [0.5, 0],
      [0.5, -20],
    ],
  }
  const [left] = await renderOffline(mixOf(['a'], { automation }), ones)
  expect(largestError(left, (frame) => (frame < RATE / 2 ? 1 : 0.1))).toBeLessThan(1e-6)
})

test('an automated solo starts the other channels’ ramp on its frame', async () => {
  const automation = {
    'ch/b/solo': [
      [0, false],
      [1001 / RATE, true],
    ],
  }
  const [left] = await renderOffline(mixOf(['a', 'b'], { automation }), { ...ones, b: [steady(10, 0)] })
  expect(largestError(left, (frame) => 1 - along(frame, 1001 / RATE, 1481 / RATE))).toBeLessThan(1e-6)
})

test('automation is right after a seek, gives way to a write, and comes back on release', async () => {
  const host = new TestEngineHost(mixOf(['a'], { automation: fadeDown }), ones)
  const sought = await host.run(10, { seekFrame: 20_001, playing: true })
  expect(largestError(sought.slice(144), (frame) => fadeDownAt(20_145 + frame))).toBeLessThan(1e-5)

  host.set({ 'ch/a/gain': -3 })
  expect(largestError((await host.run(10)).slice(480), () => gainOf(-3))).toBeLessThan(1e-6)
  const released = await host.run(10, { overrides: new Map([['ch/a/gain', false]]) })
  expect(largestError(released.slice(480), (frame) => fadeDownAt(20_001 + 2560 + 480 + frame))).toBeLessThan(
    1e-5,
  )
})
