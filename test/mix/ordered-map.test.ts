import fc from 'fast-check'
import { expect, test } from 'vitest'
import { OrderedMap } from '../../src/mix/ordered-map.ts'

const key = fc.nat(11).map((number) => `ch/c${number % 4}/p${number}`)
const step = fc.record({
  kind: fc.constantFrom('with', 'with', 'without', 'before', 'after', 'last', 'reverse'),
  keys: fc.uniqueArray(key, { minLength: 1, maxLength: 3 }),
  anchor: key,
  value: fc.nat(3),
})

/** Takes one step in the map, and the same step in a plain list of its entries. */
function take(map, list, { kind, keys, anchor, value }) {
  const present = keys.filter((each) => map.has(each))
  const others = list.filter(([each]) => !keys.includes(each))
  if (kind === 'with') return [map.with(keys[0], value), [...new Map(list).set(keys[0], value)]]
  if (kind === 'without') return [map.without(keys), others]
  if (kind === 'reverse') return [map.reordered([...map.keys()].reverse()), list.toReversed()]
  const moving = present.map((each) => [each, map.get(each)])
  if (kind === 'last') return [map.moved(present, 'before'), [...others, ...moving]]
  const place = others.findIndex(([each]) => each === anchor)
  if (place < 0) return [map, list]
  return [map.moved(present, kind, anchor), others.toSpliced(place + Number(kind === 'after'), 0, ...moving)]
}

test('it holds the entries of a plain list in their order, and no step alters an earlier map', () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
      const versions = [[OrderedMap.from(), []]]
      for (const each of steps) versions.push(take(...versions.at(-1), each))
      for (const [index, [map, list]] of versions.entries()) {
        expect([...map]).toEqual(list)
        expect(map.size).toBe(list.length)
        const under = list.map(([each]) => each).filter((each) => each.startsWith('ch/c1/'))
        expect(map.keysUnder('ch/c1').toSorted()).toEqual(under.toSorted())
        const [before] = versions[Math.max(0, index - 1)]
        const changed = map.keysChangedFrom(before)
        expect([...before.withEntries(changed.map((each) => [each, map.entry(each)]))]).toEqual(list)
      }
    }),
    { seed: 1, numRuns: 200 },
  )
})

test('keys that are put in the same gap again and again keep their order when the gap runs out', () => {
  let map = OrderedMap.from([
    ['first', 0],
    ['last', 0],
  ])
  const keys = Array.from({ length: 200 }, (_, index) => `k${index}`)
  for (const each of keys) map = map.with(each, 0).moved([each], 'before', 'last')
  expect([...map.keys()]).toEqual(['first', ...keys, 'last'])
})

test('moving one key of many changes only that key', () => {
  const map = OrderedMap.from(Array.from({ length: 100 }, (_, index) => [`k${index}`, index]))
  const keys = [...map.keys()]
  expect(map.moved(['k90'], 'after', 'k3').keysChangedFrom(map)).toEqual(['k90'])
  expect(map.reordered([...keys.slice(1), 'k0']).keysChangedFrom(map)).toEqual(['k0'])
})
