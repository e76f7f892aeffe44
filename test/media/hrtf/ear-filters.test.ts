import { expect, test } from 'vitest'
import { earFilters } from '../../../src/media/hrtf/ear-filters.ts'
import { LAYOUTS } from '../../../src/mix/spatial/layouts.ts'
import { peakOf } from '../../support/signals.ts'
import { dbOf, gainDbAt } from './hearing.ts'

const RATES = [8000, 22050, 44100, 47999, 48000, 88200, 96000, 192000]

function byName(layout, rate) {
  const filters = earFilters(layout, rate)
  return Object.fromEntries(LAYOUTS[layout].speakers.map(({ name }, index) => [name, filters[index]]))
}

test.each(['7.1.4', '22.2'])('%s has two responses of 256 taps for each speaker at 48 kHz', (layout) => {
  const lengths = earFilters(layout, 48000).map((pair) => pair.map(({ length }) => length))
  expect(lengths).toEqual(LAYOUTS[layout].speakers.map(() => [256, 256]))
})

test('a speaker that was not extracted is named', () => {
  expect(() => earFilters('5.1', 48000)).toThrow('M+110')
})

test.each(RATES)('at %i Hz the head has the response that it has at the rate of measurement', (rate) => {
  const measured = earFilters('7.1.4', 44100).flat()
  for (const [index, taps] of earFilters('7.1.4', rate).flat().entries()) {
    for (const hertz of [40, 300, 3000, 12000].filter((each) => each < 0.4 * rate)) {
      expect(Math.abs(gainDbAt(taps, hertz, rate) - gainDbAt(measured[index], hertz, 44100))).toBeLessThan(
        0.2,
      )
    }
  }
})

test('deep bass from every speaker is within 1.5 dB of a centred source in stereo', () => {
  for (const [name, ears] of Object.entries(byName('22.2', 48000))) {
    if (name.startsWith('LFE')) continue
    for (const ear of ears) expect(Math.abs(gainDbAt(ear, 30, 48000) - dbOf(0.5)), name).toBeLessThan(1.5)
  }
})

test('LFE reaches both ears alike at −6 dB', () => {
  const { LFE1, LFE2 } = byName('22.2', 48000)
  for (const ear of [...LFE1, ...LFE2]) expect(ear).toEqual(LFE1[0])
  for (const hertz of [20, 120, 1000]) expect(gainDbAt(LFE1[0], hertz, 48000)).toBeCloseTo(-6, 1)
})

test('every speaker, LFE too, reaches the nearer ear within 0.1 ms', () => {
  const onset = (taps) => taps.findIndex((tap) => Math.abs(tap) > peakOf(taps) / 2)
  for (const ears of earFilters('22.2', 96000)) expect(Math.min(...ears.map(onset)) / 96).toBeLessThan(0.1)
})

test.each([
  ['M+000', 'M+030'],
  ['M+030', 'M+090'],
  ['M+090', 'M+135'],
  ['M+030', 'U+045'],
])('%s and %s do not cancel at the nearer ear', (one, other) => {
  const {
    [one]: [a],
    [other]: [b],
  } = byName('7.1.4', 48000)
  const sum = a.map((tap, index) => tap + b[index])
  for (let hertz = 100; hertz < 6000; hertz += 100) {
    const [both, ...each] = [sum, a, b].map((taps) => gainDbAt(taps, hertz, 48000))
    expect(both, `${hertz} Hz`).toBeGreaterThan(Math.max(...each))
  }
})
