import { expect, test } from 'vitest'
import { stemsOf } from '../../../src/media/export/stems.ts'
import { readMix } from '../../../src/mix/file/mix-file.ts'
import {
  gainOf,
  largestError,
  mixOf,
  noise,
  peakOf,
  RATE,
  readWav,
  signal,
  sine,
} from '../../support/signals.ts'
import { readAdm, renderAdm } from '../adm/adm-reader.ts'
import { exported } from '../support/exporting.ts'

const FLOAT = { bits: '32f' }
const LIMITER = { 'master/limiter/on': true }
const planesOf = async (...args) => readWav((await exported(...args)).bytes).planes

const AUDIO = {
  a: [noise(RATE, 1, 0.2)],
  b: [noise(RATE / 2, 2, 0.2), noise(RATE / 2, 3, 0.2)],
  c: [sine(9000, 80, 0.2)],
}
const song = (values = {}, rest = {}) =>
  mixOf(['a', 'b', 'c'], {
    buses: [{ id: 'group' }, { id: 'verb' }],
    values: {
      'ch/a/spatial': true,
      'ch/a/send/verb/gain': -6,
      'ch/b/output': 'bus/group',
      'bus/group/send/verb/gain': -9,
      'bus/verb/effect': 'reverb',
      'bus/verb/reverb/decay': 0.4,
      ...values,
    },
    automation: {
      'ch/a/azimuth': [
        [0, 0],
        [1, 120],
      ],
    },
    ...rest,
  })

test('a reverb rings on after the last clip, until it has died away', async () => {
  const [left] = await planesOf(song(), AUDIO, FLOAT)
  expect(peakOf(left.subarray(RATE + 2400, RATE + 4800))).toBeGreaterThan(gainOf(-60))
  expect(peakOf(left.subarray(-480))).toBeLessThan(gainOf(-80))
})

test('under its ceiling, the limiter moves no sample and adds no length', async () => {
  const [left] = await planesOf(mixOf(['b'], { values: LIMITER }), AUDIO, FLOAT)
  expect(left.length).toBe(RATE / 2)
  expect(largestError(left, (frame) => AUDIO.b[0][frame])).toBeLessThan(1e-6)
})

// Short bursts over a quiet tone, which the limiter takes most of the gain from.
const PEAKY = { a: [signal(2 * RATE, (frame) => Math.sin(frame / 7) * (frame % 24_000 < 1200 ? 0.9 : 0.1))] }

test('normalising reaches its target through the limiter', async () => {
  const { bytes, warnings } = await exported(mixOf(['a'], { values: LIMITER }), PEAKY, { ...FLOAT, lufs: -8 })
  const { planes } = readWav(bytes)
  // BS.1770: the K filter's gain near 1 kHz cancels its −0.691, and at this tone's 1091 Hz is 0.2 dB more.
  const power = planes.reduce(
    (sum, plane) => sum + plane.reduce((all, x) => all + x * x, 0) / plane.length,
    0,
  )
  expect(Math.abs(10 * Math.log10(power) + 0.2 + 8)).toBeLessThan(0.4)
  expect(peakOf(planes[0])).toBeLessThan(gainOf(-0.9))
  expect(warnings).toEqual([])
})

test('a target that the ceiling puts out of reach is said to be missed', async () => {
  const file = mixOf(['a'], { values: { ...LIMITER, 'master/limiter/ceiling': -12 } })
  const { loudness, warnings } = await exported(file, { a: [sine(RATE, 997)] }, { lufs: -5 })
  // A 997 Hz sine on both sides has the loudness of its peak.
  expect(Math.abs(loudness.integratedLufs + 12)).toBeLessThan(0.3)
  expect(warnings).toEqual([
    expect.stringMatching(/not be brought to −5\.0 LUFS: it measures −1[12]\.\d .*limiter/),
  ])
})

test.each([[FLOAT], [{ bits: 16 }], [{ ...FLOAT, binaural: true }]])(
  'with %j, a range holds the samples that the whole export has there',
  async (settings) => {
    const file = song({ ...LIMITER, 'master/gain': 12 })
    const whole = await planesOf(file, AUDIO, settings)
    for (const [from, to] of [
      [0.7001, 1.1],
      [0.9, 99],
      [0, 0.001],
    ]) {
      const part = await planesOf(file, AUDIO, { ...settings, from, to })
      const expected = whole[1].subarray(Math.round(from * RATE), Math.round(to * RATE))
      expect([part[1].length, largestError(part[1], (frame) => expected[frame])]).toEqual([
        expected.length,
        0,
      ])
    }
  },
)

test.each([[{}], [{ layout: '5.1' }], [{ binaural: true }], [{ lufs: -20, from: 0.3, to: 1.2 }]])(
  'with %j, the stems are of one length and sum to the mix',
  async (more) => {
    const settings = { ...FLOAT, ...more }
    const mix = await planesOf(song(), AUDIO, settings)
    const { files, warnings } = await exported(song(LIMITER), AUDIO, { ...settings, stems: true })
    const stems = files.map((bytes) => readWav(bytes).planes)
    expect(stems.map((planes) => [planes.length, planes[0].length])).toEqual(
      Array(4).fill([mix.length, mix[0].length]),
    )
    for (const planes of stems) expect(peakOf(planes[0]) > 0).toBe(!(more.from && planes === stems[1]))
    for (const [speaker, plane] of mix.entries()) {
      const sum = (frame) => stems.reduce((all, planes) => all + planes[speaker][frame], 0)
      expect(largestError(plane, sum)).toBeLessThan(1e-6)
    }
    expect(warnings).toEqual([expect.stringContaining('limiter does not run on stems')])
  },
)

test('stems get names that are safe, and distinct even where case is ignored', () => {
  const names = ['Kick', 'kick', 'Kick-2', '../a/b:c?', '...', 'x'.repeat(300)]
  const channels = names.map((name, index) => ({ id: `c${index}`, name, clips: [{ src: 'a.wav' }] }))
  const mix = readMix(mixOf([], { channels: [...channels, { id: 'empty' }], buses: [{ id: 'kick' }] }))
  expect(stemsOf(mix).map(({ name }) => name)).toEqual([
    'Kick',
    'kick-2',
    'Kick-2-2',
    'a b c',
    'c4',
    'x'.repeat(32),
    'kick-3',
  ])
})

test('an ADM range renders as the plain one, with sends and buses in the bed, and names what it cannot carry', async () => {
  const values = { 'ch/b/spatial': true, 'ch/b/azimuth': -100 }
  const range = { from: 0.25, to: 1.2 }
  const plain = await planesOf(song(values, { layout: '5.1' }), AUDIO, range)
  const file = song({ ...values, ...LIMITER }, { layout: '5.1' })
  const { bytes, warnings } = await exported(file, AUDIO, { ...range, adm: true })
  const adm = readAdm(bytes)
  expect(adm.tracks.map(({ name }) => name)).toEqual([...Array(6).fill('Bed 5.1'), 'a'])
  for (const [speaker, feed] of renderAdm(adm, '5.1').entries())
    expect(largestError(plain[speaker], (frame) => feed[frame])).toBeLessThan(0.003)
  // By now only the reverb sounds.
  expect(peakOf(adm.planes[0].subarray(0.76 * RATE))).toBeGreaterThan(0.006)
  expect(warnings).toEqual([
    expect.stringContaining('master limiter'),
    expect.stringMatching(/“b” will be rendered into the bed/),
  ])
})
