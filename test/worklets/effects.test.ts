import { expect, test } from 'vitest'
import { readMix } from '../../src/mix/file/mix-file.ts'
import { tailFrames } from '../../src/mix/plan/tails.ts'
import { LAYOUT_NAMES, LAYOUTS } from '../../src/mix/spatial/layouts.ts'
import { click, hear, planOf, play, throughBus } from '../support/effect-mixes.ts'
import { TestEngineHost } from '../support/engine-host.ts'
import { gainOf, largestError, largestStep, noise, peakOf, RATE, sine, steady } from '../support/signals.ts'

const delay = (settings, rest) => throughBus({ effect: 'delay', ...settings }, rest)
const echoesOf = (plane) => [...plane.entries()].filter(([, sample]) => sample !== 0)

test.each([
  [1, 44100],
  [375, 48000],
  [2000, 96000],
])('a delay of %d ms at %d Hz repeats on the frame, by its feedback', async (ms, rate) => {
  const frames = Math.round((ms * rate) / 1000)
  const audio = { a: [click(99, 7), steady(99, 0)] }
  const plan = planOf(delay({ 'delay/time': ms, 'delay/feedback': 50, 'delay/mix': 75 }), audio, rate)
  const [left, right] = await play(plan, audio, 2 * frames + 20)
  expect(echoesOf(left)).toEqual([
    [7, 0.25],
    [7 + frames, 0.75],
    [7 + 2 * frames, 0.375],
  ])
  expect(peakOf(right)).toBe(0)
})

test('ping-pong starts on the left and changes sides', async () => {
  const file = delay({ 'delay/time': 10, 'delay/feedback': 50, 'delay/pingpong': true })
  const [left, right] = (await hear(file, { a: [click()] }, 0.035)).map(echoesOf)
  expect(left).toEqual([
    [480, expect.closeTo(1, 5)],
    [1440, expect.closeTo(0.25, 5)],
  ])
  expect(right).toEqual([[960, expect.closeTo(0.5, 5)]])
})

test.each(LAYOUT_NAMES)('%s lists each left speaker beside its mirror image, as ping-pong needs', (name) => {
  const azimuths = LAYOUTS[name].speakers.map(({ azimuthDeg }) => azimuthDeg % 180)
  for (let left = 0; left < azimuths.length; left += 2) {
    expect(azimuths[left]).toBeGreaterThanOrEqual(0)
    expect(azimuths[left] + azimuths[left + 1]).toBe(0)
  }
})

test('full damping takes 3 dB off 800 Hz on each repeat after the first', async () => {
  const tone = sine(2400, 800)
  const file = delay({ 'delay/time': 100, 'delay/feedback': 50, 'delay/damping': 100 })
  const [left] = await hear(file, { a: [tone, tone] }, 0.3)
  expect(peakOf(left.subarray(4800, 7200))).toBeCloseTo(0.5, 5)
  expect(peakOf(left.subarray(10600, 12000))).toBeCloseTo(0.25 * Math.SQRT1_2, 2)
})

const SHORT = { 'reverb/decay': 0.3, 'delay/time': 30, 'delay/damping': 50 }

test.each(['reverb', 'delay'])('a %s comes to exact rest, and then plays as it first did', async (effect) => {
  const burst = noise(3000, 1).fill(0, 0, 500).fill(0, 2500)
  const file = throughBus({ effect, ...SHORT })
  const host = new TestEngineHost(file, { a: [burst] })
  const first = await host.run(500, { playing: true })
  expect(peakOf(first)).toBeGreaterThan(0.05)
  expect(peakOf(first.slice(-1000))).toBe(0)
  await host.run(7, { seekFrame: 0 })
  expect(await host.run(500, { playing: true })).toEqual(first)
  // However the sound falls in a block.
  const [later] = await hear(file, { a: [Float32Array.of(...steady(37, 0), ...burst)] }, 0.3)
  expect(largestError(later.subarray(37), (frame) => first[frame])).toBe(0)
})

test('switching effects, their settings and the layout makes no click', async () => {
  const tone = sine(3 * RATE, 100)
  const host = new TestEngineHost(throughBus({}), { a: [tone, tone] }, 6)
  await host.run(9, { playing: true })
  for (const [name, value, blocks = 31] of [
    ['effect', 'reverb', 80],
    ['reverb/size', 0],
    ['reverb/predelay', 5],
    ['reverb/decay', 20],
    ['reverb/damping', 100],
    ['reverb/size', 100],
    ['reverb/decay', 0.2],
    ['reverb/mix', 20],
    ['delay/time', 23, 1],
    ['effect', 'delay'],
    ['delay/time', 48, 2],
    ['delay/time', 1],
    ['delay/time', 35],
    ['delay/pingpong', true],
    ['delay/feedback', 0],
    ['effect', 'none', 1],
    ['effect', 'delay'],
    ['effect', 'none'],
  ]) {
    host.set({ [`bus/fx/${name}`]: value })
    await host.run(blocks)
  }
  expect(host.left.slice(-128)).toEqual([...tone.subarray(host.left.length - 128, host.left.length)])
  for (const effect of ['reverb', 'delay']) {
    for (const layout of ['stereo', '5.1', 'stereo']) {
      host.configure(readMix(throughBus({ effect, ...SHORT }, { layout })))
      await host.run(41)
    }
  }
  await host.run(30, { seekFrame: 1234 })
  await host.run(30, { playing: false })
  expect(Math.max(largestStep(host.left), largestStep(host.right))).toBeLessThan(0.02)
})

test('an automated mix follows its line sample by sample', async () => {
  const file = delay(
    { 'delay/time': 2000 },
    {
      automation: {
        'bus/fx/delay/mix': [
          [0, 0],
          [0.1, 100],
        ],
      },
    },
  )
  const [left] = await hear(file, { a: [steady(4800, 1), steady(4800, 1)] }, 0.1)
  expect(largestError(left, (frame) => 1 - frame / 4800)).toBeLessThan(1e-6)
})

test.each([
  { effect: 'reverb', 'reverb/decay': 1, 'reverb/predelay': 250, 'reverb/damping': 100 },
  { effect: 'delay', 'delay/time': 50, 'delay/feedback': 70 },
])('tailFrames ends near where a $effect is 80 dB down', async (settings) => {
  const audio = { a: [sine(2400, 200)] }
  const plan = planOf(throughBus(settings), audio)
  const tail = tailFrames(plan)
  const [left] = await play(plan, audio, plan.frames + tail + 9600)
  expect(peakOf(left.subarray(plan.frames + tail)) / peakOf(left)).toBeLessThan(gainOf(-79))
  expect(peakOf(left.subarray(plan.frames + 0.7 * tail)) / peakOf(left)).toBeGreaterThan(gainOf(-80))
})

test('tails add up along the routing, allow for automation, need a source, and stop at a minute', () => {
  const echo = (id, ms) => ({
    [`bus/${id}/effect`]: 'delay',
    [`bus/${id}/delay/time`]: ms,
    [`bus/${id}/delay/feedback`]: 0,
  })
  const seconds = (more, automation = {}) => {
    const values = { ...echo('x', 500), ...echo('y', 250), ...more }
    return (
      tailFrames(
        planOf(throughBus({}, { buses: [{ id: 'y' }, { id: 'x' }], values, automation }), { a: [click()] }),
      ) / RATE
    )
  }
  const fed = { 'ch/a/send/x/gain': 0 }
  expect(seconds({})).toBe(0)
  expect(seconds({ ...fed, 'ch/a/output': 'bus/y' })).toBe(0.5)
  expect(seconds({ ...fed, 'bus/x/output': 'bus/y' })).toBe(0.75)
  expect(
    seconds(fed, {
      'bus/x/delay/time': [
        [0, 10],
        [1, 2000],
      ],
    }),
  ).toBe(2)
  expect(seconds({ ...fed, 'bus/x/delay/feedback': 95 })).toBe(60)
})
