import { expect, test } from 'vitest'
import { streamPreview } from '../../../src/media/live/stream-preview.ts'
import { openLive } from '../../support/live-session.ts'
import { largestError, largestStep, mixOf, noise, peakOf, RATE, sine } from '../../support/signals.ts'

const PIECE_FRAMES = 1000

/** Streams planes to the engine as a decoder would. While `state.late`, nothing gets through. */
function audition(planes, { rate = RATE, channelMask = 0, file = mixOf([]), outputs = 2 } = {}) {
  const { host } = openLive(file, {}, outputs)
  const state = { late: false, decoded: 0, done: false }
  async function* blocks() {
    for (; state.decoded < planes[0].length; state.decoded += PIECE_FRAMES)
      yield { planes: planes.map((plane) => plane.subarray(state.decoded, state.decoded + PIECE_FRAMES)) }
  }
  const posted = []
  const port = { postMessage: (buffer) => posted.push(structuredClone(buffer, { transfer: [buffer] })) }
  const receiver = host.engine.live.startPreview((buffer) => port.onmessage({ data: buffer }))
  streamPreview(
    { sampleRate: rate, channels: planes.length, channelMask, blocks: blocks() },
    RATE,
    port,
  ).then(() => {
    state.done = true
  })
  async function run(count) {
    const start = host.left.length
    for (let block = 0; block < count; block++) {
      await new Promise(setImmediate)
      while (!state.late && posted.length) receiver.deliver(posted.shift())
      await host.run(1)
    }
    return host.left.slice(start)
  }
  return { host, state, run }
}

test('a file is heard exactly, past the master and its meters, and is read only as it plays', async () => {
  const planes = [noise(2 * RATE, 1), noise(2 * RATE, 2)]
  const { host, state, run } = audition(planes, { file: mixOf([], { values: { 'master/gain': -20 } }) })
  await run(10)
  expect(state.decoded).toBeLessThan(1.1 * RATE)
  expect(peakOf(host.engine.master[0])).toBe(0)
  await run(730)
  expect(state.done).toBe(false)
  await run(20)
  expect(state.done).toBe(true)
  expect(largestError(host.left, (frame) => planes[0][frame] ?? 0)).toBe(0)
  expect(largestError(host.right, (frame) => planes[1][frame] ?? 0)).toBe(0)
  expect(peakOf(host.report().peaks)).toBe(0)
})

test('a mono file at another rate keeps its pitch, on the front pair of 22.2', async () => {
  const options = { rate: 44_100, file: mixOf([], { layout: '22.2' }), outputs: 24 }
  const { host, run } = audition([sine(44_100, 1000, 0.5, 44_100)], options)
  await run(20)
  const expected = sine(RATE, 1000, 0.5 * Math.SQRT1_2).subarray(19 * 128)
  for (const [speaker, plane] of host.engine.outputs.entries())
    expect(
      largestError(plane, (frame) => (speaker === 6 || speaker === 7 ? expected[frame] : 0)),
    ).toBeLessThan(1e-4)
})

test('it waits for a late worker, and stops, with no click', async () => {
  const tone = sine(3 * RATE, 100)
  const { host, state, run } = audition([tone, tone])
  await run(2)
  state.late = true
  expect(peakOf((await run(400)).slice(-500))).toBe(0)
  state.late = false
  expect(peakOf(await run(13))).toBeCloseTo(0.5, 4)
  host.engine.command({ stop: 'preview' })
  expect(peakOf((await run(10)).slice(480))).toBe(0)
  expect(largestStep(host.left)).toBeLessThan(0.02)
})
