import fc from 'fast-check'
import { expect, test } from 'vitest'
import { describeAdm } from '../../../src/media/adm/describe-adm.ts'
import { withObjectTracks } from '../../../src/media/export/export-plan.ts'
import { readMix } from '../../../src/mix/file/mix-file.ts'
import { MIX_RATES } from '../../../src/mix/limits.ts'
import { planMix } from '../../../src/mix/plan/planner.ts'
import { LAYOUT_NAMES, LAYOUTS } from '../../../src/mix/spatial/layouts.ts'
import { mixOf, RATE } from '../../support/signals.ts'
import { pannerFor, rampGain, rampsOf, readMetadata } from './adm-reader.ts'

/** Every channel is spatial. */
function described(file, { frames = 4 * RATE, rate = RATE, channels = 1 } = {}) {
  const spatial = Object.fromEntries(file.channels.map(({ id }) => [`ch/${id}/spatial`, true]))
  const mix = readMix({ ...file, values: { ...spatial, ...file.values } })
  const plan = withObjectTracks(planMix(mix, rate, () => ({ channels, frames })))
  const { chna, axml, warnings } = describeAdm(plan, mix)
  const xml = Buffer.concat([...axml])
  const metadata = readMetadata(Buffer.from(chna), xml, rate)
  return {
    ...metadata,
    objects: metadata.tracks.filter(({ blocks }) => blocks),
    warnings,
    xmlBytes: xml.length,
  }
}

/** Breakpoints from "seconds:value seconds:value". */
const lane = (text) => text.split(' ').map((point) => point.split(':').map(Number))

function blocksOf(azimuths, options) {
  const { objects } = described(mixOf(['a'], { automation: { 'ch/a/azimuth': azimuths } }), options)
  return objects[0].blocks
}

test.each(LAYOUT_NAMES)('each track of a %s bed refers to the common definition of its speaker', (layout) => {
  const bed = described(mixOf(['a'], { layout })).tracks.filter(({ blocks }) => !blocks)
  expect(bed.map(({ track, speaker }) => [track, speaker])).toEqual(
    LAYOUTS[layout].speakers.map(({ name }, track) => [track, name]),
  )
})

test('a still stereo channel is two objects of one block each, at distance 1 and within ±180°', () => {
  const values = { 'ch/a/azimuth': 170, 'ch/a/elevation': 20, 'ch/a/width': 50, 'ch/a/distance': 3 }
  const { objects, warnings } = described(mixOf(['a'], { values }), { channels: 2 })
  const block = { start: 0, end: 4 * RATE, jumps: false, elevation: 20, distance: 1 }
  expect(objects).toEqual([
    { name: 'a L', track: 2, blocks: [{ ...block, azimuth: -165 }] },
    { name: 'a R', track: 3, blocks: [{ ...block, azimuth: 145 }] },
  ])
  expect(warnings).toEqual([])
})

test('automation that goes nowhere, or moves only after the end, is one block', () => {
  expect(blocksOf(lane('0:40 1:40 2:40 4:40 5:90'))).toHaveLength(1)
  expect(blocksOf(lane('0:40 4:40 4:90'))).toHaveLength(1)
})

test('a rest between two moves is one block', () => {
  const blocks = blocksOf(lane('0:0 1:20 2:20 3:20 4:0'))
  expect(blocks.filter(({ start, end }) => end > RATE && start < 3 * RATE)).toMatchObject([
    { start: RATE, end: 3 * RATE, azimuth: 20 },
  ])
})

test.each(MIX_RATES)(
  'a jump is one block that jumps on its very sample, even 23 hours in at %i Hz',
  (rate) => {
    for (const frame of [1, 2, 12_347, 23 * 3600 * rate + 1]) {
      const blocks = blocksOf(lane(`${frame / rate}:10 ${frame / rate}:-100`), { rate, frames: frame + 7 })
      expect(blocks).toMatchObject([
        { start: 0, end: frame, azimuth: 10 },
        { start: frame, end: frame + 7, azimuth: -100, jumps: true },
      ])
    }
  },
)

test('blocks cover the file exactly, however close the points and wherever it ends', () => {
  const points = fc.array(fc.tuple(fc.nat(40), fc.integer({ min: -90, max: 90 })), { minLength: 1 })
  const property = fc.property(points, points, fc.integer({ min: 1, max: 40 }), (...given) => {
    const [azimuth, elevation] = given
      .slice(0, 2)
      .map((each) => each.map(([at, value]) => [at / 44100, value]))
    const automation = { 'ch/a/azimuth': azimuth, 'ch/a/elevation': elevation }
    const { objects, frames } = described(mixOf(['a'], { automation }), { frames: given[2], rate: 44100 })
    expect([frames, objects[0].blocks.at(-1).end]).toEqual([given[2], given[2]])
  })
  fc.assert(property, { seed: 2076, numRuns: 200 })
})

test.each(LAYOUT_NAMES)(
  'along any path on %s, the ramps are within 0.1 dB of every gain above −40 dB',
  (layout) => {
    const gainsAt = pannerFor(layout)
    const angle = fc.oneof(fc.integer({ min: -90, max: 90 }), fc.constantFrom(0, 30, -30, 45, 90))
    const property = fc.property(
      angle,
      angle,
      angle,
      angle,
      fc.boolean(),
      (left, turn, low, high, behind) => {
        const first = behind ? 180 - Math.abs(left) : left
        const last = ((first + 1.9 * turn + 540) % 360) - 180
        const automation = {
          'ch/a/azimuth': lane(`0:${first} 4:${last}`),
          'ch/a/elevation': lane(`0:${low} 4:${high}`),
        }
        let worst = 0
        for (const ramp of rampsOf(
          described(mixOf(['a'], { layout, automation })).objects[0].blocks,
          gainsAt,
        )) {
          for (let frame = ramp.start; frame < ramp.end; frame += 211) {
            const share = frame / (4 * RATE)
            const gains = gainsAt({
              azimuth: first + 1.9 * turn * share,
              elevation: low + (high - low) * share,
            })
            for (const [speaker, gain] of gains.entries())
              worst = Math.max(worst, Math.abs(rampGain(ramp, speaker, frame) - gain) / Math.max(gain, 0.01))
          }
        }
        expect(-20 * Math.log10(1 - worst)).toBeLessThan(0.1)
      },
    )
    fc.assert(property, { seed: 2127, numRuns: 40 })
  },
)

test('a rise that stereo speakers cannot show is still written, for other layouts', () => {
  const { objects } = described(mixOf(['a'], { automation: { 'ch/a/elevation': lane('0:0 4:30') } }))
  expect(objects[0].blocks.length).toBeGreaterThan(3)
  for (const { end, elevation } of objects[0].blocks)
    expect(elevation).toBeCloseTo((30 * end) / (4 * RATE), 3)
})

test('size follows the movement, not the number of points, and is small beside the audio', () => {
  const orbit = (perSecond) => {
    const points = Array.from({ length: 120 * perSecond + 1 }, (_, index) => [
      index / perSecond,
      (((90 * index) / perSecond + 180) % 360) - 180,
    ])
    const file = mixOf(['a'], { layout: '7.1.4', automation: { 'ch/a/azimuth': points } })
    return described(file, { frames: 120 * RATE }).xmlBytes
  }
  expect(orbit(1)).toBeLessThan(0.1 * 120 * RATE * 3)
  expect(orbit(100)).toBeLessThan(1.2 * orbit(1))
})

test('names stay text, and a character that XML cannot hold becomes its symbol', () => {
  const name = '"/><b a="&amp;\t\n\u0085 é 🎺'
  const channels = [{ id: 'a', name: 'x\0\x1b\uffff\ud800', clips: [{ src: 'a.wav' }] }]
  expect(described(mixOf([], { name, channels }))).toMatchObject({
    name,
    objects: [{ name: 'x␀␛\ufffd\ufffd' }],
  })
})

test('the warning names the channels that come nearer than 1 before the file ends', () => {
  const { warnings } = described(
    mixOf(['near', 'passing', 'late', 'far', 'plain'], {
      values: {
        'ch/near/distance': 0.5,
        'ch/far/distance': 2,
        'ch/plain/distance': 0,
        'ch/plain/spatial': false,
      },
      automation: { 'ch/passing/distance': lane('0:2 1:0.9 2:2'), 'ch/late/distance': lane('4:1 5:0') },
    }),
  )
  expect(warnings).toEqual([expect.stringMatching(/distance below 1, so “near” and “passing” will/)])
})
