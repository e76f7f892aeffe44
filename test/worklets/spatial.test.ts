import { expect, test } from 'vitest'
import { readMix } from '../../src/mix/file/mix-file.ts'
import { resolve } from '../../src/mix/parameters/address.ts'
import { checkWrites, readValue, storedWrites, withValues } from '../../src/mix/parameters/values.ts'
import { renderOffline, TestEngineHost } from '../support/engine-host.ts'
import { gainOf, largestError, largestStep, mixOf, peakOf, RATE, sine, steady } from '../support/signals.ts'

const under = (values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [`ch/a/${name}`, value]))
const HALF = Math.SQRT1_2
const near = (d, p) => Math.sqrt(d * p * p + (1 - d) / 5)

// 5.1 is L R C LFE Ls Rs.
test.each([
  [
    'a channel that is not spatial pans across the front pair',
    [1],
    { pan: 0, azimuth: 110 },
    [HALF, HALF, 0, 0, 0, 0],
  ],
  ['positive azimuth is left', [1], { spatial: true, azimuth: 110 }, [0, 0, 0, 0, 1, 0]],
  ['beyond the speakers, gain is 1/distance', [1], { spatial: true, distance: 4 }, [0, 0, 0.25, 0, 0, 0]],
  [
    'inside them, the image opens',
    [1],
    { spatial: true, distance: 0.4 },
    [0, 0, 1, -1, 0, 0].map((p) => (p < 0 ? 0 : near(0.4, p))),
  ],
  [
    'a stereo source is two objects, a width apart',
    [1, 0.5],
    { spatial: true, azimuth: 180, width: 140 },
    [0, 0, 0, 0, 0.5, 1],
  ],
  [
    'the LFE send follows the fader',
    [1],
    { spatial: true, gain: -6, lfe: -10 },
    [0, 0, gainOf(-6), gainOf(-16), 0, 0],
  ],
  ['a channel can go to the LFE alone', [1], { output: 'lfe' }, [0, 0, 0, 1, 0, 0]],
  ['a feed to an LFE that the layout lacks is dropped', [1], { output: 'lfe2' }, [0, 0, 0, 0, 0, 0]],
])('%s', async (_name, planes, values, expected) => {
  const output = await renderOffline(mixOf(['a'], { layout: '5.1', values: under(values) }), {
    a: planes.map((value) => steady(200, value)),
  })
  expect(
    largestError(
      output.map((plane) => plane[100]),
      (speaker) => expected[speaker],
    ),
  ).toBeLessThan(1e-6)
})

test.each([
  [170, -170, 180],
  [0, 180, 90],
  [90, -90, 180],
])('automation from %i° to %i° passes through %i°', async (from, to, middle) => {
  const audio = { a: [steady(4801, 1)] }
  const render = (rest) => renderOffline(mixOf(['a'], { layout: '7.1', ...rest }), audio)
  const moving = await render({
    values: under({ spatial: true }),
    automation: {
      'ch/a/azimuth': [
        [0, from],
        [0.1, to],
      ],
    },
  })
  const still = await render({ values: under({ spatial: true, azimuth: middle }) })
  expect(
    largestError(
      moving.map((plane) => plane[2400]),
      (speaker) => still[speaker][0],
    ),
  ).toBeLessThan(5e-3)
})

/** Of what a windowed-sinc high-pass at 3.5 kHz lets through, against the whole. */
function highEnergyDb(planes) {
  const taps = Array.from({ length: 401 }, (_, index) => {
    const [n, cut] = [index - 200, 7000 / RATE]
    const window =
      0.35875 +
      0.48829 * Math.cos((Math.PI * n) / 200) +
      0.14128 * Math.cos((Math.PI * n) / 100) +
      0.01168 * Math.cos((Math.PI * n * 3) / 200)
    return n === 0 ? 1 - cut : (-Math.sin(Math.PI * cut * n) / (Math.PI * n)) * window
  })
  let [high, all] = [0, 0]
  for (const plane of planes) {
    for (let frame = 0; frame + 401 < plane.length; frame += 7) {
      high += taps.reduce((sum, tap, index) => sum + tap * plane[frame + index], 0) ** 2
      all += plane[frame] ** 2
    }
  }
  return 10 * Math.log10(high / all)
}

test.each(['stereo', '5.1', '7.1.4'])(
  'a 500 Hz sine that orbits once a second on %s has nothing above 4 kHz within 60 dB',
  async (layout) => {
    const automation = { 'ch/a/azimuth': [0, 1, 2, 3, 4].map((quarter) => [quarter / 4, quarter * 90]) }
    const output = await renderOffline(
      mixOf(['a'], { layout, values: under({ spatial: true }), automation }),
      { a: [sine(RATE, 500)] },
    )
    expect(highEnergyDb(output)).toBeLessThan(-60)
  },
)

test('so does one that is dragged round by hand', async () => {
  const host = new TestEngineHost(mixOf(['a'], { layout: '7.1.4', values: under({ spatial: true }) }), {
    a: [sine(2 * RATE, 500)],
  })
  await host.run(1, { playing: true })
  for (let step = 0; step < 63; step++) {
    host.set({ 'ch/a/azimuth': 180 - step * 5.76 })
    await host.run(6)
  }
  expect(highEnergyDb([host.left, host.right])).toBeLessThan(-60)
})

test('the layout and the monitor change while playing with no click and no gap', async () => {
  const host = new TestEngineHost(mixOf(['a'], { values: under({ spatial: true, azimuth: 70 }) }), {
    a: [sine(RATE, 100)],
  })
  await host.run(10, { playing: true })
  for (const [layout, blocks] of [
    ['5.1', 30],
    ['22.2', 1],
    ['7.1.4', 2],
    ['stereo', 30],
    ['5.1.2', 30],
  ]) {
    host.configure(withValues(host.mix, [['master/layout', layout]]))
    await host.run(blocks)
  }
  await host.run(10, { values: new Map([['monitor/dim', true]]) })
  expect(largestStep(host.left)).toBeLessThan(0.02)
  for (let frame = 0; frame < 100 * 128; frame += 240)
    expect(peakOf(host.left.slice(frame, frame + 240))).toBeGreaterThan(0.35)
})

test.each([
  ['with enough outputs, 7.1.4 goes to them discretely', 16, 'speakers', { 6: 1, 3: 0.1 }],
  ['with too few, it is folded down to the first two, without the LFE', 8, 'speakers', undefined],
  ['it can be folded down by choice', 16, 'downmix', undefined],
])('%s', async (_name, outputs, mode, discrete) => {
  const audio = { a: [steady(RATE, 1)] }
  const values = { ...under({ spatial: true, azimuth: 90, lfe: -20 }), 'monitor/mode': mode }
  const host = new TestEngineHost(mixOf(['a'], { layout: '7.1.4', values }), audio, outputs)
  await host.run(2, { playing: true })
  const expected =
    discrete ?? (await renderOffline(mixOf(['a'], { values }), audio)).map(([sample]) => sample)
  expect(
    largestError(
      host.engine.outputs.map(([sample]) => sample),
      (output) => expected[output] ?? 0,
    ),
  ).toBeLessThan(1e-6)
})

test('azimuth wraps, and a slide moves the source along its track', () => {
  const start = readMix(mixOf(['a'], { values: under({ azimuth: 360, 'mdp/angle': -90 }) }))
  const lookup = (mix) => (address) => mix.values.get(address)
  const mix = withValues(
    start,
    storedWrites(start, checkWrites(start, { 'ch/a/mdp/slide': 100 }), lookup(start)),
  )
  const [azimuth, distance] = ['azimuth', 'distance'].map((name) =>
    readValue(mix, resolve(mix, `ch/a/${name}`), lookup(mix)),
  )
  // One unit ahead, and half a unit to the right.
  expect(azimuth).toBeCloseTo((-Math.atan(0.5) * 180) / Math.PI, 9)
  expect(distance).toBeCloseTo(Math.hypot(1, 0.5), 9)
})
