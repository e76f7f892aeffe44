import fc from 'fast-check'
import { expect, test } from 'vitest'
import {
  duplicateClips,
  fadeClip,
  moveClips,
  placeClips,
  removeClips,
  setClipGain,
  splitClips,
  trimClips,
} from '../../../src/mix/edits/clip-edits.ts'
import {
  addPoint,
  clearLane,
  drawStroke,
  laneAddressOf,
  laneValue,
  movePoint,
  removePoint,
} from '../../../src/mix/edits/lane-edits.ts'
import { addMarker, changeMarker, removeMarker, setLoop } from '../../../src/mix/edits/marker-edits.ts'
import { readMix, writeMix } from '../../../src/mix/file/mix-file.ts'
import { memorySources, renderOffline, TestEngineHost } from '../../support/engine-host.ts'
import { gainOf, largestError, mixOf, noise, RATE, steady } from '../../support/signals.ts'

const source = noise(6000, 1)
const audio = { a: [source, source], dc: [steady(RATE, 0.5), steady(RATE, 0.5)] }
const sources = memorySources(audio)
const footageAt = (sampleRate) => ({ sampleRate, shapeOf: (src) => sources.get(src) })
const placed = (mix, id = 'a', rate = RATE) => placeClips(id, mix.channels.get(id).clips, footageAt(rate))
const inSeconds = (frames, rate = RATE) =>
  Object.fromEntries(Object.entries(frames).map(([key, count]) => [key, count / rate]))
const mixWith = (clip, others = {}) =>
  readMix(
    mixOf([], {
      channels: [
        { id: 'a', clips: [{ src: 'a.wav', ...clip }] },
        { id: 'b', clips: [] },
      ],
      ...others,
    }),
  )
const heard = async (mix, rate = RATE) => (await renderOffline(writeMix(mix), audio, rate))[0]
/** The file from `from` on, heard between two frames of the mix. */
const playing = (start, end, from) => (frame) =>
  frame >= start && frame < end ? source[from + frame - start] : 0

async function expectHeard(mix, frames, expected) {
  const left = await heard(mix)
  expect(left.length).toBe(frames)
  expect(largestError(left, expected)).toBeLessThan(1e-6)
}

const middle = inSeconds({ at: 1000, from: 500, length: 3000 })

test('a split changes no sample, at any rate, off the frame grid and beside fades', async () => {
  const count = (min, max) => fc.integer({ min, max })
  const times = fc.record({
    at: count(0, 3000),
    from: count(0, 2000),
    fadeIn: count(0, 900),
    fadeOut: count(0, 900),
  })
  const check = async (frames, length, cut, rate, gain) => {
    const rough = Object.fromEntries(Object.entries(frames).map(([key, each]) => [key, each + 0.3]))
    const mix = mixWith({ ...inSeconds(rough, rate), length: length && length / rate, gain })
    const split = splitClips(mix, placed(mix, 'a', rate), frames.at + cut)
    expect(split.channels.get('a').clips).toHaveLength(2)
    const [whole, halves] = [await heard(mix, rate), await heard(split, rate)]
    expect(halves.length).toBe(whole.length)
    expect(largestError(halves, (frame) => whole[frame])).toBe(0)
  }
  const length = fc.option(count(2900, 5000), { nil: undefined })
  await fc.assert(
    fc.asyncProperty(
      times,
      length,
      count(900, 2000),
      fc.constantFrom(44100, 96000),
      fc.constantFrom(0, -6),
      check,
    ),
    { seed: 4, numRuns: 25 },
  )
})

test('a split within a fade is refused, and one outside the clip does nothing', () => {
  const mix = mixWith({ ...middle, ...inSeconds({ fadeIn: 100, fadeOut: 100 }) })
  for (const frame of [1099, 3901]) expect(() => splitClips(mix, placed(mix), frame)).toThrow(/within a fade/)
  for (const frame of [0, 1000, 4000]) expect(splitClips(mix, placed(mix), frame)).toBe(mix)
})

test.each([
  ['start', 1700, playing(1700, 4000, 1200), 4000],
  ['start', 0, playing(500, 4000, 0), 4000],
  ['start', 9000, playing(3999, 4000, 3499), 4000],
  ['end', 2001, playing(1000, 2001, 500), 2001],
  ['end', 9000, playing(1000, 6500, 500), 6500],
  ['end', 0, playing(1000, 1001, 500), 1001],
])(
  'trimming the %s to frame %i leaves the audio in place, and stops at its limits',
  async (end, frame, expected, frames) => {
    const mix = mixWith(middle)
    await expectHeard(trimClips(mix, placed(mix), end, frame), frames, expected)
  },
)

test('clips move, and are copied, by whole frames; together they stop at the start', async () => {
  const mix = mixWith(middle)
  await expectHeard(moveClips(mix, placed(mix), 77.4), 4077, playing(1077, 4077, 500))
  const two = duplicateClips(mix, placed(mix))
  await expectHeard(two, 7000, (frame) => playing(1000, 4000, 500)(frame) + playing(4000, 7000, 500)(frame))
  await expectHeard(moveClips(two, placed(two), -5000), 6000, (frame) => source[500 + (frame % 3000)])
  await expectHeard(removeClips(two, placed(two).slice(0, 1)), 7000, playing(4000, 7000, 500))
})

test('fades and gain shape a clip, and a fade stops where it meets the other', async () => {
  let mix = mixWith(middle)
  mix = fadeClip(mix, placed(mix)[0], 'start', 1000)
  mix = fadeClip(mix, placed(mix)[0], 'end', 5000)
  mix = setClipGain(mix, placed(mix)[0], -6)
  const fade = (frame) => Math.min((frame - 1000) / 1000, (4000 - frame) / 2000)
  await expectHeard(mix, 4000, (frame) => playing(1000, 4000, 500)(frame) * fade(frame) * gainOf(-6))
})

test('a clip that is moved to another channel as it plays is heard through that channel', async () => {
  const host = new TestEngineHost(
    writeMix(mixWith({ src: 'dc.wav' }, { values: { 'ch/b/gain': -20 } })),
    audio,
  )
  expect((await host.run(20, { playing: true })).at(-1)).toBe(0.5)
  host.configure(moveClips(host.mix, placed(host.mix), 0, 5))
  expect((await host.run(150)).at(-1)).toBeCloseTo(0.05, 6)
})

test('edits keep unknown keys and untouched clips, and one that changes nothing gives the same mix', () => {
  const one = mixWith({ ...middle, take: 3 })
  const mix = duplicateClips(one, placed(one))
  const [first, second] = placed(mix)
  const edits = (by) => [
    moveClips(mix, [first], by),
    trimClips(mix, [first], 'start', 1000 + by),
    trimClips(mix, [first], 'end', 4000 + by),
    fadeClip(mix, first, 'end', by),
    setClipGain(mix, first, by),
    splitClips(mix, [first], 1000 + by),
  ]
  for (const { channels } of edits(10)) {
    expect(channels.get('a').clips.every(({ take }) => take === 3)).toBe(true)
    expect(channels.get('a').clips[0]).not.toBe(first.clip)
    expect(channels.get('a').clips.at(-1)).toBe(second.clip)
    expect(channels.get('b')).toBe(mix.channels.get('b'))
  }
  for (const same of edits(0)) expect(same).toBe(mix)
})

const GAIN = 'ch/a/gain'

test('points are heard as a line in dB, stop at their neighbours, and leave the stored value when gone', async () => {
  const still = mixWith({ src: 'dc.wav' }, { values: { [GAIN]: -6 } })
  const mix = movePoint(addPoint(addPoint(still, GAIN, [0.5, 0]), GAIN, [0, 0]), GAIN, 1, [1, -24])
  expect(largestError(await heard(mix), (frame) => 0.5 * gainOf((-24 * frame) / RATE))).toBeLessThan(1e-4)
  expect(movePoint(mix, GAIN, 0, [5, 99]).automation.get(GAIN)[0]).toEqual([1, 48])
  for (const empty of [clearLane(mix, GAIN), removePoint(removePoint(mix, GAIN, 1), GAIN, 0)])
    expect(writeMix(empty)).toEqual(writeMix(still))
  expect(() => addPoint(still, 'ch/a/level', [0, 0])).toThrow('"ch/a/level" cannot be automated')
})

const strokeOf = (from, to, valueAt) =>
  Array.from({ length: 401 }, (_, step) => [from + ((to - from) * step) / 400, valueAt(step / 400)])

test('a stroke is thinned, stays within a fiftieth of the fader, and leaves the rest of the lane', () => {
  const before = mixWith(
    {},
    {
      automation: {
        [GAIN]: [
          [0, 0],
          [3, -9],
          [10, -30],
        ],
      },
    },
  )
  const stroke = strokeOf(2, 4, (share) => -12 + 10 * Math.sin(2 * Math.PI * share))
  const mix = drawStroke(before, GAIN, stroke)
  const travel = (db) => ((db + 144) / 156) ** 3.594
  expect(mix.automation.get(GAIN).length).toBeLessThan(20)
  for (const [seconds, db] of stroke)
    expect(Math.abs(travel(laneValue(mix, GAIN, seconds)) - travel(db))).toBeLessThan(0.0201)
  for (const seconds of [1, 1.98, 4.02, 7]) expect(laneValue(mix, GAIN, seconds)).toBeCloseTo(-3 * seconds, 6)
})

test('a drawn azimuth keeps its way round, and a drawn switch is only its changes', () => {
  const turned = drawStroke(
    mixWith({}),
    'ch/a/azimuth',
    strokeOf(0, 4, (share) => 170 - 340 * share),
  )
  expect(laneValue(turned, 'ch/a/azimuth', 1)).toBeCloseTo(85, 3)
  const muted = drawStroke(
    mixWith({}),
    'ch/a/mute',
    strokeOf(2, 4, (share) => share >= 0.5),
  )
  expect(muted.automation.get('ch/a/mute')).toEqual([
    [2, false],
    [3, true],
    [4, false],
  ])
})

test('a fader is automated by its gain or offset, and a choice not at all', () => {
  expect(['ch/a/level', 'gang/g/level', 'bus/v/level', 'ch/a/pan', 'ch/a/output'].map(laneAddressOf)).toEqual(
    [GAIN, 'gang/g/offset', 'bus/v/gain', 'ch/a/pan', undefined],
  )
})

test('markers and the loop are saved, with keys that are not known; a bad marker is named', () => {
  let mix = mixWith({}, { markers: [{ at: 1 }, { at: 9, name: 'Marker 3', cue: 7 }] })
  mix = removeMarker(changeMarker(addMarker(mix, 4), 1, { at: -2 }), 0)
  const { markers, loop } = writeMix(readMix(writeMix(setLoop(mix, 8, 2))))
  expect(markers).toEqual([
    { at: 0, name: 'Marker 3', cue: 7 },
    { at: 4, name: 'Marker 4' },
  ])
  expect(loop).toEqual({ from: 2, to: 8 })
  expect(setLoop(setLoop(mix, 8, 2), 2, 2).loop).toBeUndefined()
  expect(() => mixWith({}, { markers: [{ at: -1 }] })).toThrow('markers[0].at must not be negative')
})
