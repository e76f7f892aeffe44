import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { LAYOUT_NAMES, LAYOUTS } from '../../src/mix/spatial/layouts.ts'
import { PointSource, PointSourcePanner } from '../../worklets/dsp/point-source-panner.ts'
import { hasSharedData, sharedData } from '../support/shared-data.ts'
import { largestError } from '../support/signals.ts'

const SYSTEMS = {
  stereo: '0+2+0',
  5.1: '0+5+0',
  7.1: '0+7+0',
  '5.1.2': '2+5+0',
  '5.1.4': '4+5+0',
  '7.1.4': '4+7+0',
  22.2: '9+10+3',
}
const angle = (limit) => fc.double({ min: -limit, max: limit, noNaN: true })
// Whole multiples of 15° lie on the regions' edges.
const edgy = (limit) =>
  fc.oneof(
    fc.integer({ min: -limit * 1000, max: limit * 1000 }).map((each) => each / 1000),
    fc.integer({ min: -limit / 15, max: limit / 15 }).map((each) => each * 15),
    angle(limit),
  )

describe.each(LAYOUT_NAMES)('the %s panner', (name) => {
  const { speakers } = LAYOUTS[name]
  const panner = new PointSourcePanner(LAYOUTS[name])
  const pan = (azimuthDeg, elevationDeg, region = 0) => {
    const gains = new Float64Array(speakers.length)
    panner.pan(Object.assign(new PointSource(), { azimuthDeg, elevationDeg, region }), gains, 0)
    return gains
  }

  test.skipIf(!hasSharedData)('is within 1e-6 of the EBU ADM Renderer', () => {
    const { channels, cases } = JSON.parse(readFileSync(sharedData('pan-gains.json'), 'utf8')).layouts[
      SYSTEMS[name]
    ]
    const columns = speakers.map((speaker) => channels.findIndex((channel) => channel.name === speaker.name))
    expect(cases.length).toBeGreaterThan(50)
    for (const { azimuth, elevation, gains } of cases) {
      expect(largestError(pan(azimuth, elevation), (speaker) => gains[columns[speaker]] ?? 0)).toBeLessThan(
        1e-6,
      )
    }
  })

  test('gives a source on a speaker to that speaker alone, at exactly 1', () => {
    for (const speaker of speakers.filter(({ lfe }) => !lfe)) {
      expect([...pan(speaker.azimuthDeg, speaker.elevationDeg)]).toEqual(
        speakers.map((each) => Number(each === speaker)),
      )
    }
  })

  test('is smooth and symmetrical everywhere, keeps its power, and does not depend on where the source has been', () => {
    const mirror = speakers.map((speaker) =>
      speakers.findIndex(
        (other) =>
          other.lfe === speaker.lfe &&
          other.elevationDeg === speaker.elevationDeg &&
          (other.azimuthDeg + speaker.azimuthDeg) % 360 === 0,
      ),
    )
    const check = (azimuth, elevation, region) => {
      const gains = pan(azimuth, elevation)
      const [nearby, mirrored] = [
        pan(azimuth + 1e-5, elevation * (1 - 1e-7), region),
        pan(-azimuth, elevation),
      ]
      const power = gains.reduce((sum, gain) => sum + gain * gain, 0)
      expect(Math.min(...gains)).toBeGreaterThanOrEqual(0)
      expect(Math.abs(power - (name === 'stereo' ? 0.75 : 1))).toBeLessThan(
        name === 'stereo' ? 0.2500001 : 1e-9,
      )
      expect(largestError(gains, (speaker) => nearby[speaker])).toBeLessThan(1e-5)
      expect(largestError(gains, (speaker) => mirrored[mirror[speaker]])).toBeLessThan(1e-7)
    }
    fc.assert(fc.property(edgy(180), edgy(90), fc.nat(50), check), { seed: 1, numRuns: 1000 })
  })
})

test('between two speakers at ear level, the gains follow the tangent law', () => {
  const gains = new Float64Array(6)
  new PointSourcePanner(LAYOUTS['5.1']).pan(
    Object.assign(new PointSource(), { azimuthDeg: 83.7, elevationDeg: 0 }),
    gains,
    0,
  )
  const tan = (degrees) => Math.tan((degrees * Math.PI) / 180)
  expect((gains[4] - gains[0]) / (gains[4] + gains[0])).toBeCloseTo(tan(83.7 - 70) / tan(40), 9)
})
