import { readdirSync } from 'node:fs'
import { afterAll, expect, test } from 'vitest'
import { gainOf } from '../support/signals.ts'
import { openFolder, soundOf } from './command.ts'
import { CASES } from './mixes.ts'
import { differenceDb, expectSameSound, fixture, reference, TOLERANCE_DB } from './references.ts'

const NAMES = Object.keys(CASES)
const folder = openFolder()
afterAll(folder.remove)

test.each(NAMES)('the version 1 mix %s sounds as it did in the release', async (name) => {
  expectSameSound(await soundOf(folder, CASES[name]), reference(name))
})

test('a mix whose master is 0.01 dB louder does not pass for its reference', async () => {
  const { mix } = CASES.clips
  const louder = await soundOf(folder, { mix: { ...mix, values: { 'master/gain': 0.01 } } })
  expect(() => expectSameSound(louder, reference('clips'))).toThrow(`less than ${TOLERANCE_DB}`)
})

test('every reference has a mix, and is loud enough for 0.01 dB to show', () => {
  expect(readdirSync(fixture('renders')).sort()).toEqual(NAMES.map((name) => `${name}.wav`).sort())
  const tooQuiet = NAMES.filter((name) => {
    const { planes } = reference(name)
    const louder = planes.map((plane) => plane.map((sample) => sample * gainOf(0.01)))
    return differenceDb(louder, planes) < TOLERANCE_DB
  })
  expect(tooQuiet).toEqual([])
})
