import { describe, expect, test } from 'vitest'
import { planExport } from '../../../src/media/export/export-plan.ts'
import { renderMix } from '../../../src/media/export/render-mix.ts'
import { readMix } from '../../../src/mix/file/mix-file.ts'
import { memorySources } from '../../support/engine-host.ts'
import { largestError, mixOf, noise, peakOf, RATE, signal, sine } from '../../support/signals.ts'
import { dbOf, delayMicroseconds, energyOf, levelDifferenceDb, responseAt } from './hearing.ts'

/** Of the unprocessed KEMAR set: azimuth in degrees, delay in µs, level difference in dB. */
const MEASURED = [
  [30, 275, 8.4],
  [90, 706, 11.8],
]

const impulse = signal(2048, (frame) => (frame === 100 ? 0.5 : 0))
const placed = (azimuth, elevation = 0) => ({
  values: { 'ch/a/spatial': true, 'ch/a/azimuth': azimuth, 'ch/a/elevation': elevation },
})

async function render(samples, rest, rate = RATE, binaural = true) {
  const sources = memorySources({ a: [samples] })
  const plan = await planExport(readMix(mixOf(['a'], rest)), rate, sources, { binaural })
  const ears = [0, 1].map(() => new Float32Array(plan.frames))
  let done = 0
  for await (const { planes, frames } of renderMix(plan, sources)) {
    for (const [side, ear] of ears.entries()) ear.set(planes[side].subarray(0, frames), done)
    done += frames
  }
  return ears
}

describe.each(['stereo', '22.2'])('a %s mix on headphones', (layout) => {
  test.each([44100, 48000, 88200, 96000])(
    'has the measured head’s delay and level at %i Hz',
    async (rate) => {
      for (const [azimuth, microseconds, db] of MEASURED) {
        for (const side of [1, -1]) {
          for (const samples of [impulse, noise(8192, 5)]) {
            const ears = await render(samples, { layout, ...placed(side * azimuth) }, rate)
            expect(Math.abs(delayMicroseconds(ears, rate) - side * microseconds)).toBeLessThan(50)
            expect(Math.abs(levelDifferenceDb(ears) - side * db)).toBeLessThan(2)
          }
        }
      }
    },
  )

  test.each([
    [0, 0],
    [17, 0],
    [70, 25],
    [150, 60],
    [45, -20],
  ])('hears azimuth %i, elevation %i as the mirror of the other side', async (azimuth, elevation) => {
    const [near, far] = await render(impulse, { layout, ...placed(azimuth, elevation) })
    const mirrored = await render(impulse, { layout, ...placed(-azimuth, elevation) })
    expect(peakOf(far)).toBeGreaterThan(0.01)
    expect(largestError(mirrored[1], (frame) => near[frame])).toBeLessThan(1e-6)
    expect(largestError(mirrored[0], (frame) => far[frame])).toBeLessThan(1e-6)
  })

  test('keeps what is above 4 kHz 60 dB under a 500 Hz sine that orbits once a second', async () => {
    const orbit = Array.from({ length: 9 }, (_, step) => [step / 4, [0, 90, 180, -90][step % 4]])
    const rest = { layout, values: { 'ch/a/spatial': true }, automation: { 'ch/a/azimuth': orbit } }
    const ears = await render(sine(2 * RATE, 500), rest)
    const around = (seconds) =>
      ears.map((ear) => ear.subarray((seconds - 0.05) * RATE, (seconds + 0.05) * RATE))
    expect(levelDifferenceDb(around(0.25))).toBeGreaterThan(2)
    expect(levelDifferenceDb(around(0.75))).toBeLessThan(-2)

    // A Blackman-windowed high-pass, flat from 4 kHz.
    const taps = signal(201, (tap) => {
      const [time, cutoff] = [tap - 100, 3300 / RATE]
      const window = 0.42 + 0.5 * Math.cos((Math.PI * time) / 100) + 0.08 * Math.cos((Math.PI * time) / 50)
      return time ? (-window * Math.sin(2 * Math.PI * cutoff * time)) / (Math.PI * time) : 1 - 2 * cutoff
    })
    for (const ear of ears) {
      const turn = ear.subarray(0.1 * RATE)
      const high = signal(RATE, (frame) =>
        taps.reduce((sum, tap, index) => sum + tap * turn[frame + index], 0),
      )
      expect(dbOf(energyOf(high) / energyOf(turn.subarray(0, RATE)))).toBeLessThan(-60)
    }
  })
})

test.each([
  ['spatial', placed(0)],
  ['panned', {}],
])('centred pink noise on a %s channel is within 1.5 dB of its level in stereo', async (_, rest) => {
  const twelfthOctaves = Array.from({ length: 120 }, (_, step) => 20 * 2 ** (step / 12))
  const pinkDb = ([left]) => dbOf(energyOf(twelfthOctaves.map((hertz) => responseAt(left, hertz, RATE).gain)))
  const [binaural, stereo] = [await render(impulse, rest), await render(impulse, rest, RATE, false)]
  expect(Math.abs(pinkDb(binaural) - pinkDb(stereo))).toBeLessThan(1.5)
})
