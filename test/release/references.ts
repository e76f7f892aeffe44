import { readFileSync } from 'node:fs'
import { expect } from 'vitest'
import { largestError, readWav } from '../support/signals.ts'

/** Room for a kernel that rounds differently, and none for a change of 0.01 dB. */
export const TOLERANCE_DB = -80

export const fixture = (name) => new URL(`../fixtures/v1/${name}`, import.meta.url)
export const reference = (name) => readWav(readFileSync(fixture(`renders/${name}.wav`)))

export const differenceDb = (planes, expected) =>
  20 * Math.log10(Math.max(...planes.map((plane, index) => largestError(plane, (at) => expected[index][at]))))

export function expectSameSound(sound, expected, label?) {
  const shape = ({ rate, planes }) => ({ rate, channels: planes.length, frames: planes[0].length })
  expect(shape(sound), label).toEqual(shape(expected))
  expect(differenceDb(sound.planes, expected.planes), label).toBeLessThan(TOLERANCE_DB)
}
