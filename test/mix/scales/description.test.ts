import fc from 'fast-check'
import { expect, test } from 'vitest'
import { describeQuantity } from '../../../src/mix/scales/description.ts'
import { linkPosition, linkValue } from '../../../src/mix/scales/links.ts'

const SEEDED = { seed: 7, numRuns: 200 }
const between = (min, max) => fc.integer({ min: 0, max: 1e6 }).map((n) => min + ((max - min) * n) / 1e6)
const range = (least) =>
  fc
    .tuple(between(least, 100), between(2, 20000), between(0.05, 0.95))
    .map(([min, span, share]) => ({ min, max: min + span, neutral: min + span * share }))
const any = range(-100)
const SCALES = {
  linear: any,
  logarithmic: range(0.001).map((bounds) => ({ ...bounds, scale: 'logarithmic' })),
  'negative logarithmic': range(0.001).map(({ min, max }) => ({
    min: -max,
    max: -min,
    scale: 'logarithmic',
  })),
  audio: any.map(({ min, max }) => ({ min, max, scale: 'audio' })),
  'audio with a neutral': any.map((bounds) => ({ ...bounds, scale: 'audio' })),
  split: any.map((bounds) => ({ ...bounds, scale: 'split' })),
  power: fc.tuple(any, between(0.3, 4)).map(([bounds, logExponent]) => ({ ...bounds, logExponent })),
  steps: fc.uniqueArray(between(-50, 50), { minLength: 2 }).map((values) => ({ scale: 'steps', values })),
  integer: any.map((bounds) => ({ ...bounds, integer: true })),
  'logarithmic integer': range(1).map((bounds) => ({ ...bounds, scale: 'logarithmic', integer: true })),
  toggled: fc.constant({ toggled: true }),
}

test.each(Object.entries(SCALES))(
  'a %s scale is monotonic, round-trips and meets its ends',
  (_, descriptions) => {
    const check = (description, a, b) => {
      const { min, max, discrete, fromPosition, toPosition } = describeQuantity(description).scale
      const [low, high] = [fromPosition(Math.min(a, b)), fromPosition(Math.max(a, b))]
      expect(low).toBeLessThanOrEqual(high)
      expect(toPosition(low)).toBeLessThanOrEqual(toPosition(high))
      expect(fromPosition(toPosition(low))).toBeCloseTo(low, 6)
      if (discrete) expect(discrete.snap(low)).toBe(low)
      else expect(toPosition(fromPosition(a))).toBeCloseTo(a, 3)
      expect([fromPosition(-1), fromPosition(2)]).toEqual([expect.closeTo(min, 8), expect.closeTo(max, 8)])
    }
    fc.assert(fc.property(descriptions, between(0, 1), between(0, 1), check), SEEDED)
  },
)

test.each([
  [{ min: 20, max: 20000, scale: 'logarithmic' }, 1 / 3, 200],
  [{ scale: 'audio' }, 0.5, 0.1],
  [{ scale: 'audio', max: 4, neutral: 1 }, 0.5, 1],
  [{ scale: 'audio', max: 4, neutral: 1 }, 0.75, 2],
  [{ scale: 'split', max: 4, neutral: 1 }, 0.25, 0.5],
  [{ scale: 'split', max: 4, neutral: 1 }, 0.75, 2.5],
  [{ max: 100, logExponent: 2 }, 0.5, 25],
  [{ scale: 'steps', values: [96, 44.1, 48] }, 0.6, 48],
  [{ max: 0.5, sampleRate: true }, 1, 24000],
])('%j at %d is %d', (description, position, value) => {
  expect(describeQuantity(description, 48000).scale.fromPosition(position)).toBeCloseTo(value, 9)
})

const scalePoints = [
  { value: 1, label: 'Low' },
  { value: 5, label: 'High' },
]

test.each([
  [{ enumeration: true, scalePoints }, [0, 4.9, 5, 9], ['Low', 'Low', 'High', 'High']],
  [{ max: 10, unit: 'ms', scalePoints }, [1, 2], ['Low', '2.00 ms']],
  [{ max: 4, scalePoints }, [4], ['4.000']],
  [{ toggled: true }, [-1, 0, 0.01], ['Off', 'Off', 'On']],
  [{ min: -5, max: 5, integer: true }, [-2.6, -0.2, 9], ['−3', '0', '5']],
])('%j shows %j as %j', (description, values, texts) => {
  expect(values.map(describeQuantity(description).format)).toEqual(texts)
})

test('a point’s label or a number can be typed', () => {
  const { parse } = describeQuantity({ max: 9000, unit: 'Hz', scalePoints })
  expect([' high', '2.5 kHz', 'middle'].map(parse)).toEqual([5, 2500, undefined])
})

test('small and large steps follow the normal one unless given', () => {
  expect(describeQuantity({ steps: { normal: 2, large: 5 } }).steps).toEqual({
    small: 0.2,
    normal: 2,
    large: 5,
  })
})

test.each([
  [{ min: 1, max: 1 }, /below the maximum/],
  [{ scale: 'logarithmic' }, /zero/],
  [{ scale: 'split', neutral: 1 }, /neutral/],
  [{ scale: 'wavy' }, /wavy/],
  [{ logExponent: 0 }, /exponent/],
  [{ enumeration: true }, /at least one step/],
  [{ min: 0.2, max: 0.8, integer: true }, /whole number/],
  [{ sampleRate: true }, /sample rate/],
])('%j is refused with its cause', (description, cause) => {
  expect(() => describeQuantity(description)).toThrow(cause)
})

test.each([
  ['linked', (m) => m],
  ['left', (m) => Math.min(1, 2 * m)],
  ['right', (m) => Math.max(0, 2 * m - 1)],
  ['left-right', (m) => Math.abs(2 * m - 1)],
])('the %s link follows its law, and its inverse mirrors it', (type, law) => {
  const check = (m) => {
    expect(linkPosition({ type }, m)).toBeCloseTo(law(m), 12)
    expect(linkPosition({ type, inverted: true }, m)).toBeCloseTo(1 - law(m), 12)
  }
  fc.assert(fc.property(between(0, 1), check), SEEDED)
})

test('a linked super knob’s centre meets the neutral value, inverted or not', () => {
  const quantity = describeQuantity({ max: 10, neutral: 2 })
  const sweep = (inverted) => [0, 0.5, 1].map((m) => linkValue({ type: 'linked', inverted }, m, quantity))
  expect([sweep(false), sweep(true)]).toEqual([
    [0, 2, 10],
    [10, 2, 0],
  ])
})
