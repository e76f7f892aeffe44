import fc from 'fast-check'
import { expect, test } from 'vitest'
import { faderLevel, panPosition, plainQuantity } from '../../../src/mix/scales/quantity.ts'
import { linearScale, powerScale } from '../../../src/mix/scales/scale.ts'

const quantities = {
  level: faderLevel,
  pan: panPosition,
  frequency: plainQuantity(powerScale(20, 20_000, 0.3), { unit: 'Hz' }),
  share: plainQuantity(linearScale(-1, 1)),
}
const SEEDED = { seed: 7 }
const position = fc.integer({ min: 0, max: 10_000 }).map((steps) => steps / 10_000)

test.each([
  ['level', '-6', -6],
  ['level', '−6,5 dB', -6.5],
  ['level', ' +3db ', 3],
  ['level', '.5', 0.5],
  ['level', '-inf', -144],
  ['level', '−∞ dB', -144],
  ['frequency', '2.5k', 2500],
  ['frequency', '2,5 kHz', 2500],
  ['pan', 'L30', -30],
  ['pan', 'r 45', 45],
  ['pan', 'L', -100],
  ['pan', 'C', 0],
  ['pan', '-20', -20],
])('a %s reads "%s" as %d', (name, text, value) => {
  expect(quantities[name].parse(text)).toBe(value)
})

test.each(['', ' ', '-', 'loud', 'NaN', 'Infinity', '1.2.3', '--6', '6 ms', '0x10', 'L-3', '1 2', '-6 3'])(
  '"%s" is nonsense',
  (text) => {
    for (const quantity of Object.values(quantities)) expect(quantity.parse(text)).toBeUndefined()
  },
)

test.each(Object.entries(quantities))('a %s reads back what it shows', (_, { scale, format, parse }) => {
  fc.assert(
    fc.property(position, (at) => {
      const text = format(scale.fromPosition(at))
      expect(format(parse(text))).toBe(text)
    }),
    SEEDED,
  )
})

test.each(Object.entries(quantities))('the %s scale is monotonic and round-trips', (_, { scale }) => {
  fc.assert(
    fc.property(position, position, (a, b) => {
      expect(Math.sign(scale.fromPosition(a) - scale.fromPosition(b))).toBe(Math.sign(a - b))
      expect(scale.toPosition(scale.fromPosition(a))).toBeCloseTo(a, 4)
    }),
    SEEDED,
  )
})

test('unity lies at three quarters of a fader', () => {
  expect(faderLevel.scale.toPosition(0)).toBeCloseTo(0.75, 4)
})
