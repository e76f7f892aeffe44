import fc from 'fast-check'
import { expect, test } from 'vitest'
import { addFile, removeChannels } from '../../src/mix/edits/channel-edits.ts'
import { TestEngineHost } from '../support/engine-host.ts'
import { largestError, largestStep, mixOf, noise, peakOf, RATE, sine, steady } from '../support/signals.ts'

const both = (plane) => [plane, plane]
const DECLICK = 144

test('playing from the top gives the file exactly, and stops by itself at the end', async () => {
  const plane = noise(5000, 1)
  const host = new TestEngineHost(mixOf(['a']), { a: both(plane) })
  expect(largestError(await host.run(50, { playing: true }), (frame) => plane[frame] ?? 0)).toBe(0)
  expect(host.report()).toMatchObject({ playing: 0, frame: 5000, dropouts: 0 })
})

test('every seek lands on its frame', async () => {
  const plane = noise(10 * RATE, 2)
  const host = new TestEngineHost(mixOf(['a']), { a: both(plane) })
  await host.run(3, { playing: true })
  for (const seekFrame of fc.sample(fc.integer({ min: 1, max: 9 * RATE }), { seed: 3, numRuns: 100 })) {
    const heard = await host.run(8, { seekFrame })
    const played = host.report().frame - seekFrame
    expect(played).toBeGreaterThan(4 * DECLICK)
    expect(largestError(heard.slice(DECLICK - played), (frame) => plane[seekFrame + DECLICK + frame])).toBe(0)
  }
})

test.each([500, 2048, 7001, 30_000])('a loop of %i frames keeps exact time', async (length) => {
  const plane = noise(length, 3)
  const host = new TestEngineHost(mixOf(['a']), { a: both(plane) })
  const heard = await host.run(Math.ceil((4 * length) / 128), { playing: true, loop: true })
  for (const pass of [1, 2, 3]) {
    const middle = heard.slice(pass * length + DECLICK, (pass + 1) * length - DECLICK)
    expect(largestError(middle, (frame) => plane[DECLICK + frame])).toBe(0)
  }
  expect(host.report().dropouts).toBe(0)
})

test('a late disk is counted, fades the sound out and in, and skips nothing', async () => {
  const plane = sine(2 * RATE, 100)
  const host = new TestEngineHost(mixOf(['a']), { a: both(plane) })
  await host.run(10, { playing: true })
  host.diskIsLate = true
  await host.run(200)
  const { frame, dropouts, starvedBlocks } = host.report()
  expect(dropouts).toBe(1)
  expect(starvedBlocks).toBe(210 - frame / 128)

  host.diskIsLate = false
  const resumed = await host.run(20)
  expect(largestError(resumed.slice(DECLICK), (index) => plane[frame + DECLICK + index])).toBe(0)
  expect(largestStep(host.left)).toBeLessThan(0.02)
  expect(host.report().dropouts).toBe(1)
})

const LENGTH = 20_123
const action = fc.oneof(
  fc.record({ seekFrame: fc.integer({ min: 0, max: LENGTH }) }),
  fc.record({ playing: fc.boolean() }),
  fc.constantFrom(
    { playing: false, seekFrame: 0 },
    { playing: true },
    'late',
    'on time',
    'track',
    'mute',
    'solo',
  ),
)
const session = fc.array(fc.tuple(action, fc.integer({ min: 0, max: 60 })), { minLength: 20, maxLength: 40 })

async function perform(host, steps, switchOf) {
  const on = { mute: false, solo: false }
  await host.run(2, { playing: true, loop: true })
  for (const [step, blocks] of steps) {
    const { mix } = host
    if (step === 'late' || step === 'on time') host.diskIsLate = step === 'late'
    else if (step === 'track')
      host.configure(
        mix.channels.has('c') ? removeChannels(mix, ['c']) : addFile(mix, 'c.wav', { channels: 2 }),
      )
    else if (typeof step === 'string') {
      on[step] = !on[step]
      host.set(switchOf(step, on[step]))
    } else host.engine.command(step)
    await host.run(blocks)
  }
}

test('no run of seeks, loops, stops, mutes, solos, edits and late reads clicks', async () => {
  const check = async (steps) => {
    // The tone ends in mid-swing, so the loop's seam is a real break.
    const audio = { a: both(sine(LENGTH, 100, 0.4)), b: [steady(9, 0)], c: both(sine(LENGTH, 100, 0.1)) }
    const host = new TestEngineHost(mixOf(['a', 'b']), audio)
    await perform(host, steps, (name, on) => (name === 'mute' ? { 'ch/a/mute': on } : { 'ch/b/solo': on }))
    expect(peakOf(host.left)).toBeGreaterThan(0.39)
    expect(largestStep(host.left)).toBeLessThan(0.02)
  }
  await fc.assert(fc.asyncProperty(session, check), { seed: 4, numRuns: 80, endOnFailure: true })
})

test('a stem and its inverted copy cancel through all of that', async () => {
  const check = async (steps) => {
    const stem = noise(LENGTH, 5)
    // The right side is the witness that something played.
    const audio = { a: both(stem), b: [stem, steady(LENGTH, 0)], c: [steady(LENGTH, 0), stem] }
    const host = new TestEngineHost(mixOf(['a', 'b'], { values: { 'ch/b/invert': true } }), audio)
    await perform(host, steps, (name, on) => ({ [`ch/a/${name}`]: on, [`ch/b/${name}`]: on }))
    expect(peakOf(host.right)).toBeGreaterThan(0.4)
    expect(peakOf(host.left)).toBeLessThan(1e-6)
  }
  await fc.assert(fc.asyncProperty(session, check), { seed: 5, numRuns: 60 })
})

test('a track that is added while playing joins in step, and the others do not notice', async () => {
  const [a, c] = [noise(RATE, 6), noise(RATE, 7)]
  const host = new TestEngineHost(mixOf(['a']), { a: [a, steady(RATE, 0)], c: [steady(RATE, 0), c] })
  await host.run(20, { playing: true })
  host.configure(addFile(host.mix, 'c.wav', { channels: 2 }))
  await host.run(100)
  expect(largestError(host.left, (frame) => a[frame])).toBe(0)
  expect(largestError(host.right.slice(8000), (frame) => c[8000 + frame])).toBe(0)
})

test('removing the only track while playing fades it out and stops', async () => {
  const host = new TestEngineHost(mixOf(['a']), { a: both(steady(RATE, 0.5)) })
  await host.run(20, { playing: true })
  host.configure(removeChannels(host.mix, ['a']))
  await host.run(10)
  expect(largestStep(host.left)).toBeLessThan(0.02)
  expect(host.report()).toMatchObject({ playing: 0, frame: 0 })
})

test.each([
  [2, 3],
  [128, 6],
])('a mix of %i stereo channels starts once it has %i packets in hand', async (count, packets) => {
  const names = Array.from({ length: count }, (_, index) => `c${index}`)
  const side = steady(RATE, 0.001)
  const host = new TestEngineHost(mixOf(names), Object.fromEntries(names.map((name) => [name, [side, side]])))
  host.diskIsLate = true
  host.engine.command({ playing: true })
  let delivered = 0
  while ((await host.run(1)).at(-1) === 0) {
    host.engine.deliver(await host.filler.fill(host.requests.shift()))
    delivered++
  }
  // The host reads a quarter of a second ahead, which is six packets.
  expect(delivered).toBe(packets)
})
