import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createGang, gangChildren, moveGang, moveGangChild } from '../../src/widgets/index.ts'

const RANGE = { min: 0, max: 100 }
const SEEDED = { seed: 24 }
const within = (min, max) => fc.double({ min, max, noNaN: true })
const children = fc.array(within(0, 100), { minLength: 1, maxLength: 24 })
const moves = fc.array(within(-500, 500))
const near = (values) => values.map((value) => expect.closeTo(value, 9))

test('no sequence of moves changes the balance', () => {
  fc.assert(
    fc.property(children, moves, (start, values) => {
      const gang = createGang(RANGE, start)
      const moved = values.reduce(moveGang, gang)
      expect(moved.offsets).toEqual(gang.offsets)
      const mean = start.reduce((sum, child) => sum + child) / start.length
      expect(gangChildren(moveGang(moved, mean))).toEqual(near(start))
    }),
    SEEDED,
  )
})

test('moving one child leaves the others where they are, wherever the gang is', () => {
  fc.assert(
    fc.property(children, moves, fc.nat(), within(0, 100), (start, values, pick, child) => {
      const gang = values.reduce(moveGang, createGang(RANGE, start))
      const index = pick % start.length
      expect(gangChildren(moveGangChild(gang, index, child))).toEqual(
        near(gangChildren(gang).with(index, child)),
      )
    }),
    SEEDED,
  )
})

test('children that start out of range are clamped', () => {
  expect(gangChildren(createGang(RANGE, [-20, 50, 130]))).toEqual([0, 50, 100])
})
