import { readFileSync } from 'node:fs'
import { expect } from 'vitest'
import { hasSharedData, sharedData } from '../../support/shared-data.ts'
import { toDb } from './signals.ts'

/** The manifest counts this file's delay and padding too. Its packet table states the length without them. */
const STATED_FRAMES = { 'mattetti-bass.caf': 0x4c900 }

/** Each public recording's path, with the figures that ffmpeg gave for it. */
export function manifestEntries() {
  if (!hasSharedData) return [['audio/*']]
  const manifest = (folder) => JSON.parse(readFileSync(sharedData(`${folder}/manifest.json`)))
  return [
    ...manifest('audio').files.map((entry) => [`audio/${entry.file}`, entry]),
    ...manifest('stems').sets.flatMap(({ dir, files }) =>
      files.map((entry) => [`stems/${dir}/${entry.file}`, entry]),
    ),
  ]
}

export function expectFigures(entry, { sampleRate, channels, frames, peaks, levels, notes }) {
  expect([sampleRate, channels, frames]).toEqual([
    entry.rate,
    entry.channels,
    STATED_FRAMES[entry.file] ?? entry.frames,
  ])
  expect(notes.warnings).toBeUndefined()
  const expected = [...entry.peak, ...entry.rms]
  for (const [i, value] of [...peaks, ...levels].entries()) {
    if (entry.lossy) expect(Math.abs(toDb(value / expected[i]))).toBeLessThan(0.1)
    else expect(value).toBeCloseTo(expected[i], 6)
  }
}
