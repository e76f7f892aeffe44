import fc from 'fast-check'
import { expect, test } from 'vitest'
import { GesturePosition } from '../../src/widgets/gestures/gesture-position.ts'
import { faderLevel } from '../../src/widgets/index.ts'

const SEEDED = { seed: 3 }
const level = fc.integer({ min: -1000, max: 120 }).map((tenths) => tenths / 10)
const pixels = fc.array(fc.integer({ min: -300, max: 300 }))

test('a hand that comes back to where it began gives the value it began with, even beside the detent', () => {
  fc.assert(
    fc.property(fc.oneof(level, fc.constantFrom(-0.4, 0, 0.1)), pixels, (db, moves) => {
      const gesture = new GesturePosition(faderLevel, db, 'overrun')
      for (const move of moves) gesture.slide(move / 200)
      expect(gesture.slide(-moves.reduce((sum, move) => sum + move, 0) / 200)).toBe(db)
    }),
    SEEDED,
  )
})

test('a rising hand never lowers the value, fine or not', () => {
  fc.assert(
    fc.property(fc.array(fc.boolean(), { minLength: 100 }), (fines) => {
      const gesture = new GesturePosition(faderLevel, -3, 'overrun')
      const values = fines.map((fine) => (fine ? gesture.nudge(0.0004) : gesture.slide(0.004)))
      expect(values).toEqual(values.toSorted((a, b) => a - b))
    }),
    SEEDED,
  )
})
