import { expect, onTestFinished, test, vi } from 'vitest'
import { MidiControl } from '../../../src/control/midi/midi-control.ts'
import { removeChannels } from '../../../src/mix/edits/channel-edits.ts'
import { removePad } from '../../../src/mix/edits/pad-edits.ts'
import { readMix, writeMix } from '../../../src/mix/file/mix-file.ts'
import { sourcesOf } from '../../../src/mix/mix.ts'
import { renderOffline } from '../../support/engine-host.ts'
import { fakeMidi } from '../../support/fake-midi.js'
import { openLive, samplesArrive } from '../../support/live-session.ts'
import {
  gainOf,
  largestError,
  largestStep,
  mixOf,
  noise,
  peakOf,
  RATE,
  sine,
  steady,
} from '../../support/signals.ts'

const HIT = { 'pad/p/hit': true }
const PAD = { id: 'p', src: 'p.wav', channel: 'a', key: 'q' }
const file = mixOf(['a'], { pads: [PAD] })
const bed = [steady(RATE, 0), steady(RATE, 0)]

/** The pad is on a stereo channel whose clip is silent. Its sample has been loaded. */
async function open(sample) {
  const live = openLive(file, { a: bed, p: [sample, sample] })
  await samplesArrive()
  await live.host.run(8)
  return live
}

test('hits overlap sample for sample at the pad’s gain, through play, seek and pause, and are no undo step', async () => {
  const sample = noise(5000, 1)
  const { host, set, session } = await open(sample)
  set(HIT)
  expect(session.history.next.undo.value).toBeUndefined()
  await host.run(50)
  set({ ...HIT, 'pad/p/gain': -6 })
  const heard = await host.run(3)
  set(HIT)
  for (const move of [{ playing: true }, { seekFrame: 9000 }, { playing: false }])
    heard.push(...(await host.run(15, move)))
  const expected = (frame) => gainOf(-6) * ((sample[frame] ?? 0) + (sample[frame - 384] ?? 0))
  expect(largestError(heard, expected)).toBeLessThan(1e-6)
})

test('a hit that comes before its sample sounds when that arrives, and a pile of hits sounds once', async () => {
  const { host, set } = openLive(file, { a: bed, p: [steady(RATE, 0.25)] })
  set(HIT)
  expect(peakOf(await host.run(8))).toBe(0)
  await samplesArrive()
  expect((await host.run(1)).at(-1)).toBeCloseTo(0.25 * Math.SQRT1_2, 6)
  for (let hit = 0; hit < 5; hit++) set(HIT)
  expect((await host.run(1)).at(-1)).toBeCloseTo(0.5 * Math.SQRT1_2, 6)
})

test('32 hits sound at once, and each further one fades the oldest out over 10 ms', async () => {
  const { host, set } = await open(steady(RATE, 0.01))
  for (let hit = 0; hit < 32; hit++) {
    set(HIT)
    await host.run(1)
  }
  set(HIT)
  const expected = (frame) => 0.32 + 0.01 * Math.max(0, 1 - frame / 480)
  expect(largestError(await host.run(8), expected)).toBeLessThan(1e-6)
})

test.each([
  ['stopping it', ({ set }) => set({ 'pad/p/stop': true })],
  ['removing it', ({ session }) => session.edit(() => removePad(session.mix.value, 'p'), 'api')],
  [
    'removing its channel',
    ({ session }) => session.edit(() => removeChannels(session.mix.value, ['a']), 'api'),
  ],
])('%s silences a pad with no click, and it can sound again', async (_, end) => {
  const live = await open(sine(RATE, 100))
  live.set(HIT)
  await live.host.run(1)
  end(live)
  expect(peakOf((await live.host.run(8)).slice(480))).toBe(0)
  expect(largestStep(live.host.left)).toBeLessThan(0.02)
  live.session.step('undo')
  await samplesArrive()
  live.set(HIT)
  expect(peakOf(await live.host.run(16))).toBeCloseTo(0.5, 4)
})

test('automation ramps under a sounding pad when a seek moves it', async () => {
  const automation = {
    'ch/a/gain': [
      [0.3, 0],
      [0.4, -60],
    ],
  }
  const { host, set } = openLive({ ...file, automation }, { a: bed, p: [sine(RATE, 100), sine(RATE, 100)] })
  await samplesArrive()
  await host.run(8)
  set(HIT)
  await host.run(3, { playing: true })
  expect(peakOf((await host.run(12, { seekFrame: RATE / 2 })).slice(-480))).toBeCloseTo(0.0005, 5)
  expect(largestStep(host.left)).toBeLessThan(0.02)
})

test('MIDI learn puts a note on a pad, and each press is a hit', async () => {
  const { host, session } = await open(steady(RATE, 0.25))
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
  const midi = fakeMidi({})
  const control = new MidiControl(session, { browser: midi, onRefusal: expect.unreachable })
  await control.connect()
  const tap = () => midi.play('Box', [0x90, 36, 100], [0x90, 36, 0])
  control.learner.setActive(true)
  session.lastTouched.value = 'pad/p/hit'
  tap()
  vi.advanceTimersByTime(1000)
  control.learner.setActive(false)
  const levels = [(await host.run(1)).at(-1)]
  for (let press = 0; press < 2; press++) {
    tap()
    levels.push((await host.run(1)).at(-1))
  }
  expect(levels).toEqual([0, 0.25, 0.5])
})

test('pads are saved, count among the sources, and leave an export as it was', async () => {
  const audio = { a: [noise(1000, 1)], p: [noise(5000, 2), noise(5000, 3)] }
  expect(writeMix(readMix(file)).pads).toEqual([PAD])
  expect(sourcesOf(readMix(file))).toEqual(['a.wav', 'p.wav'])
  expect(await renderOffline(file, audio)).toEqual(await renderOffline(mixOf(['a']), audio))
  expect(() => readMix(mixOf(['b'], { pads: [PAD] }))).toThrow('pad "p" plays on "a", which is not a channel')
  expect(() => readMix({ ...file, values: HIT })).toThrow('"pad/p/hit" cannot be stored')
})
