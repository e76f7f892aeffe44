import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { FrameLoop } from '../../src/widgets/meter/frame-loop.tsx'

/** The fake clock gives a frame every 16 ms. */
const runFrames = (count) => vi.advanceTimersByTime(16 * count)

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'], now: 0 })
  vi.stubGlobal('requestAnimationFrame', (run) => setTimeout(() => run(Date.now()), 16))
  vi.stubGlobal('cancelAnimationFrame', (request) => clearTimeout(request))
})

afterEach(() => {
  vi.useRealTimers()
  vi.unstubAllGlobals()
})

test.each([
  [3, 12],
  [7, 6],
  [11, 4],
  [500, 4],
])('painting that takes %d ms is done in %d frames of 12', (costMs, painted) => {
  let spentMs = 0
  vi.stubGlobal('performance', { now: () => spentMs })
  const paint = vi.fn(() => {
    spentMs += costMs
  })
  new FrameLoop().add(paint)
  runFrames(12)
  expect(paint).toHaveBeenCalledTimes(painted)
})

test('a task that throws is reported, and the others still run', () => {
  const [report, other, fault] = [vi.fn(), vi.fn(), new Error('no levels')]
  vi.stubGlobal('reportError', report)
  const loop = new FrameLoop()
  loop.add(() => {
    throw fault
  })
  loop.add(other)
  runFrames(1)
  expect(report).toHaveBeenCalledWith(fault)
  expect(other).toHaveBeenCalledOnce()
})

test('it asks for no frames once its last task has gone, and wakes for the next', () => {
  const task = vi.fn()
  const loop = new FrameLoop()
  loop.add(task)
  loop.delete(task)
  expect(vi.getTimerCount()).toBe(0)
  loop.add(task)
  runFrames(1)
  expect(task).toHaveBeenCalledOnce()
})
