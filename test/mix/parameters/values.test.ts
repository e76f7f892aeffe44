import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readMix } from '../../../src/mix/file/mix-file.ts'
import { resolve } from '../../../src/mix/parameters/address.ts'
import { matcher } from '../../../src/mix/parameters/pattern.ts'
import { checkWrites, readValue, storedWrites, withValues } from '../../../src/mix/parameters/values.ts'
import { mixOf } from '../../support/signals.ts'

const start = readMix(
  mixOf(['a', 'b', 'c', 'free'], {
    gangs: [{ id: 'g', members: ['a', 'b', 'c'] }],
    values: { 'ch/a/gain': -2, 'ch/b/gain': -10, 'ch/c/gain': -144 },
  }),
)
const lookup = (mix) => (address) => mix.values.get(address)
const get = (mix, address) => readValue(mix, resolve(mix, address), lookup(mix))
const rig = (mix, values) => withValues(mix, storedWrites(mix, checkWrites(mix, values), lookup(mix)))
const levels = (mix) => ['a', 'b', 'c'].map((id) => get(mix, `ch/${id}/level`))

test('a gang’s level is its offset plus the mean of the members that are not off', () => {
  expect(get(rig(start, { 'gang/g/offset': -3 }), 'gang/g/level')).toBe(-9)
  expect(get(rig(start, { 'ch/a/gain': -144, 'ch/b/gain': -144 }), 'gang/g/level')).toBe(-144)
})

test('a gang stops where its loudest member reaches +12', () => {
  expect(levels(rig(start, { 'gang/g/offset': 40 }))).toEqual([12, 4, -144])
  expect(levels(rig(start, { 'gang/g/level': 12 }))).toEqual([12, 4, -144])
})

test('no run of gang moves changes the balance', () => {
  const move = fc.tuple(
    fc.constantFrom('gang/g/level', 'gang/g/offset'),
    fc.double({ min: -200, max: 60, noNaN: true }),
  )
  const check = (moves) => {
    const moved = moves.reduce((mix, [address, value]) => rig(mix, { [address]: value }), start)
    expect(levels(rig(moved, { 'gang/g/level': -6 }))).toEqual([-2, -10, -144])
  }
  fc.assert(fc.property(fc.array(move), check), { seed: 1 })
})

test('writing a level sets the gain under the offset, whatever the order in the rig', () => {
  const mix = rig(start, { 'ch/a/level': -1, 'ch/b/level': -144, 'gang/g/offset': -5 })
  expect([get(mix, 'ch/a/gain'), get(mix, 'ch/b/gain')]).toEqual([4, -144])
})

test('a member’s level cannot be written while its gang is off', () => {
  expect(() => rig(rig(start, { 'gang/g/level': -144 }), { 'ch/a/level': 0 })).toThrow(
    /"ch\/a\/level".*gang is off/,
  )
})

test('a super knob drives each parameter through its link', () => {
  const links = [
    { address: 'ch/a/pan' },
    { address: 'ch/b/pan', type: 'left', inverted: true },
    { address: 'ch/a/trim', type: 'right' },
    { address: 'ch/b/trim', type: 'left-right' },
  ]
  const mix = readMix(mixOf(['a', 'b'], { knobs: [{ id: 'k', links }] }))
  const at = (position) => links.map(({ address }) => get(rig(mix, { 'knob/k/value': position }), address))
  expect([at(0.25), at(1)]).toEqual([
    [-50, 0, -24, 0],
    [100, -100, 24, 24],
  ])
  expect(() => readMix(mixOf(['a'], { knobs: [{ id: 'k', links: [{ address: 'ch/a/mute' }] }] }))).toThrow(
    /cannot drive "ch\/a\/mute"/,
  )
})

test('numbers are clamped, and defaults are not stored', () => {
  const mix = rig(start, { 'ch/a/pan': 900, 'ch/a/gain': -0, 'ch/b/gain': 0, 'ch/c/gain': -Infinity })
  expect(Object.fromEntries(mix.values)).toEqual({ 'ch/a/pan': 100, 'ch/c/gain': -144 })
})

test.each([
  ['ch/a/gain', NaN, /"ch\/a\/gain" takes a number, not NaN/],
  ['ch/a/gain', '-6', /"ch\/a\/gain" takes a number, not the text "-6"/],
  ['ch/a/mute', 1, /"ch\/a\/mute" takes true or false, not 1/],
  ['ch/z/gain', 0, /"ch\/z\/gain": the mix has no channel "z"/],
  ['ch/a/constructor', 0, /Unknown address "ch\/a\/constructor"/],
  ['gain', 0, /Unknown address "gain"/],
])('writing %s = %s is an error that names it', (address, value, message) => {
  expect(() => rig(start, { [address]: value })).toThrow(message)
})

test.each([
  ['ch/+/level', 'ch/a/level', true],
  ['ch/+', 'ch/a/level', false],
  ['ch/a/#', 'ch/a/level', true],
  ['ch/a/#', 'ch/ab/level', false],
  ['#', 'master/gain', true],
  ['+/gain', 'ch/a/gain', false],
])('as in MQTT, %s against %s is %s', (pattern, address, matches) => {
  expect(matcher(pattern)(address)).toBe(matches)
})
