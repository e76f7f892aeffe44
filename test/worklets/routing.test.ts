import { expect, test } from 'vitest'
import { removeBus } from '../../src/mix/edits/bus-edits.ts'
import { readMix, writeMix } from '../../src/mix/file/mix-file.ts'
import { withValues } from '../../src/mix/parameters/values.ts'
import { renderOffline, TestEngineHost } from '../support/engine-host.ts'
import {
  gainOf,
  largestError,
  largestStep,
  mixOf,
  noise,
  peakOf,
  RATE,
  sine,
  steady,
} from '../support/signals.ts'

const both = (plane) => [plane, plane]
// Listed against the flow of the signal, which the engine has to work out.
const buses = ['sum', 'verb', 'drums'].map((id) => ({ id, name: id.toUpperCase() }))

test('neutral buses change no bit', async () => {
  const planes = [noise(999, 1), noise(999, 2)]
  const values = { 'ch/a/output': 'bus/drums', 'bus/drums/output': 'bus/sum' }
  expect(await renderOffline(mixOf(['a'], { buses, values }), { a: planes })).toEqual(planes)
})

test.each([
  ['after the fader', {}, gainOf(-6 - 10 + 3) + gainOf(-6 + 3)],
  ['before the fader', { 'ch/a/send/verb/pre': true }, gainOf(-10 + 3) + gainOf(-6 + 3)],
  ['after the fader, muted', { 'ch/a/mute': true }, 0],
  ['before the fader, muted', { 'ch/a/send/verb/pre': true, 'ch/a/mute': true }, gainOf(-10 + 3)],
  ['panned away', { 'ch/a/send/verb/pan': 100 }, gainOf(-6 + 3)],
  [
    'into a lowered, inverted bus',
    { 'bus/verb/level': -2, 'bus/verb/invert': true },
    gainOf(-6 + 3) - gainOf(-6 - 10 + 3 - 2),
  ],
])('a send %s', async (_name, more, expected) => {
  const values = { 'ch/a/trim': 3, 'ch/a/gain': -6, 'ch/a/send/verb/gain': -10, ...more }
  const [left] = await renderOffline(mixOf(['a'], { buses, values }), { a: both(steady(99, 0.5)) })
  expect(largestError(left, () => 0.5 * expected)).toBeLessThan(1e-6)
})

test('a spatial channel keeps its place through a subgroup', async () => {
  const values = {
    'ch/a/spatial': true,
    'ch/a/azimuth': -110,
    'ch/a/output': 'bus/drums',
    'bus/drums/gain': -20,
  }
  const output = await renderOffline(mixOf(['a'], { layout: '5.1', buses, values }), { a: [steady(99, 1)] })
  expect(
    largestError(
      output.map(([sample]) => sample),
      (speaker) => (speaker === 5 ? 0.1 : 0),
    ),
  ).toBeLessThan(1e-6)
})

// Kick and snare go through drums and then sum; snare and voice send to verb, which is turned down to tell it apart.
test.each([
  ['nothing', 1 + 2 + 4 + (2 + 4) / 100],
  ['bus/drums', 1 + 2 + 2 / 100],
  ['bus/sum', 1 + 2 + 2 / 100],
  ['ch/snare', 2 + 2 / 100],
  ['ch/kick', 1],
  ['bus/verb', (2 + 4) / 100],
])('soloing %s', async (owner, expected) => {
  const values = {
    'ch/kick/output': 'bus/drums',
    'ch/snare/output': 'bus/drums',
    'bus/drums/output': 'bus/sum',
    'ch/snare/send/verb/gain': 0,
    'ch/voice/send/verb/gain': 0,
    'bus/verb/gain': -40,
    ...(owner === 'nothing' ? {} : { [`${owner}/solo`]: true }),
  }
  const audio = { kick: both(steady(9, 1)), snare: both(steady(9, 2)), voice: both(steady(9, 4)) }
  const [left] = await renderOffline(mixOf(Object.keys(audio), { buses, values }), audio)
  expect(left[0]).toBeCloseTo(expected, 5)
})

test('a loop in the routing is refused by name', () => {
  const values = {
    'bus/drums/output': 'bus/sum',
    'bus/sum/send/verb/gain': -3,
    'bus/verb/output': 'bus/drums',
  }
  expect(() => readMix(mixOf(['a'], { buses, values }))).toThrow('loop: SUM → VERB → DRUMS → SUM')
  expect(() => readMix(mixOf(['a'], { buses, values: { 'ch/a/output': 'bus/x' } }))).toThrow(
    /takes one of .*"bus\/verb"/,
  )
  expect(() => readMix(mixOf(['a'], { values: { 'ch/a/send/x/gain': 0 } }))).toThrow(/no bus "x"/)
})

test('rerouting, sending and removing a bus while playing make no click', async () => {
  const host = new TestEngineHost(mixOf(['a'], { buses, values: { 'bus/drums/gain': -9 } }), {
    a: both(sine(RATE, 100, 0.25)),
  })
  await host.run(11, { playing: true })
  const edits = [
    (mix) => withValues(mix, [['ch/a/output', 'bus/drums']]),
    (mix) => withValues(mix, [['ch/a/send/verb/gain', 0]]),
    (mix) => removeBus(mix, 'drums'),
    (mix) => removeBus(mix, 'verb'),
    (mix) => removeBus(mix, 'sum'),
  ]
  for (const edit of edits) {
    host.configure(edit(host.mix))
    await host.run(16)
  }
  expect(largestStep(host.left)).toBeLessThan(0.02)
  expect(peakOf(await host.run(8))).toBeCloseTo(0.25, 4)
  expect(writeMix(host.mix).values).toEqual({})
})

test.each([
  [5000, 5700],
  [3000, 40_001],
])('a loop from frame %i to %i keeps exact time', async (from, to) => {
  const plane = noise(RATE, 3)
  const host = new TestEngineHost(mixOf(['a'], { loop: { from: from / RATE, to: to / RATE } }), {
    a: both(plane),
  })
  const heard = await host.run(Math.ceil((3 * to) / 128), { playing: true, loop: true })
  for (const start of [to, 2 * to - from]) {
    expect(
      largestError(heard.slice(start + 144, start + to - from - 144), (frame) => plane[from + 144 + frame]),
    ).toBe(0)
  }
  expect(host.report().dropouts).toBe(0)
})
