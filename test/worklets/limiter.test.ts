import { expect, test } from 'vitest'
import { readMix } from '../../src/mix/file/mix-file.ts'
import { latencyFrames } from '../../src/mix/plan/tails.ts'
import { LoudnessMeter } from '../../worklets/dsp/loudness-meter.ts'
import { energyOf, hear, planOf, play, powerDb } from '../support/effect-mixes.ts'
import { TestEngineHost } from '../support/engine-host.ts'
import {
  gainOf,
  largestError,
  largestStep,
  mixOf,
  noise,
  peakOf,
  RATE,
  signal,
  sine,
  steady,
} from '../support/signals.ts'

const ON = 'master/limiter/on'
const CEILING = 'master/limiter/ceiling'
const limited = (values = {}, rest = {}) => mixOf(['a'], { values: { [ON]: true, ...values }, ...rest })
const both = (plane) => ({ a: [plane, plane] })
const db = (gain) => 20 * Math.log10(gain)
/** 64 frames and 4 ms. */
const DELAY = 256

function meteredDb(planes, rate) {
  const meter = new LoudnessMeter(
    rate,
    planes.map(() => 1),
  )
  const figures = new Float64Array(5)
  meter.process(planes, planes[0].length)
  meter.read(figures, 0)
  return figures[4]
}

/** Sixteen times oversampled with 512 taps of Hann-windowed sinc, wherever the half-way point or a sample is high. */
function sincPeakDb(samples) {
  const half = 256
  const phases = Array.from({ length: 16 }, (_, phase) =>
    Float64Array.from({ length: 2 * half }, (_, tap) => {
      const x = Math.PI * (tap - half + 1 - phase / 16)
      return x ? (Math.sin(x) / x) * Math.cos(x / half / 2) ** 2 : 1
    }),
  )
  const padded = new Float64Array(samples.length + 2 * half)
  padded.set(samples, half - 1)
  const at = (frame, taps) => {
    let sum = 0
    for (let tap = 0; tap < 2 * half; tap++) sum += padded[frame + tap] * taps[tap]
    return Math.abs(sum)
  }
  let peak = peakOf(samples)
  for (let frame = 0; frame < samples.length - 1; frame++) {
    const near = Math.max(at(frame, phases[8]), Math.abs(samples[frame]), Math.abs(samples[frame + 1]))
    // Within a quarter of a frame of its crest, no band-limited wave is under cos 45° of it.
    if (near > 0.7 * peak) for (const taps of phases) peak = Math.max(peak, at(frame, taps))
  }
  return db(peak)
}

const FRAMES = 5000
const hiss = noise(FRAMES, 1, 1)
const HOSTILE = {
  'peaks between the samples': signal(FRAMES, (frame) => (frame & 2 ? 1 : -1)),
  'white noise': hiss,
  'random full-scale samples': noise(FRAMES, 2).map(Math.sign),
  'bursts out of a murmur': hiss.map((sample, frame) => sample * (frame % 1700 > 1660 ? 1 : 0.02)),
  'a square wave': signal(FRAMES, (frame) => (frame % 437 < 218 ? 1 : -1)),
  'lone clicks': signal(FRAMES, (frame) => (frame % 1999 === 0 ? 1 : 0)),
  'a sweep to half the rate': signal(FRAMES, (frame) => Math.sin((Math.PI * frame * frame) / (2 * FRAMES))),
  'half the rate, turning over': signal(FRAMES, (frame) => ((frame + Math.floor(frame / 700)) & 1 ? 1 : -1)),
}

test.each(Object.keys(HOSTILE))('%s stay within 0.1 dB of the ceiling, and are not crushed', async (name) => {
  for (const [overDb, ceilingDb, rate] of [
    [20, -1, 44100],
    [1, -0.1, 48000],
    [14, -6, 96000],
  ]) {
    const audio = { a: [HOSTILE[name].map((sample) => sample * gainOf(overDb)), steady(FRAMES, 0)] }
    const planes = await hear(limited({ [CEILING]: ceilingDb }), audio, (FRAMES + 1000) / rate, rate)
    const peaksDb = [meteredDb(planes, rate), sincPeakDb(planes[0])]
    expect(Math.max(...peaksDb)).toBeLessThan(ceilingDb + 0.1)
    expect(Math.max(...peaksDb)).toBeGreaterThan(ceilingDb - 1.5)
  }
})

test('below the ceiling it changes no bit, and is as late as latencyFrames says', async () => {
  const audio = { a: [noise(3000, 1, 0.02), sine(3000, 1000, 0.88)] }
  const plan = planOf(limited(), audio)
  const planes = await play(plan, audio, 3000 + DELAY)
  expect(latencyFrames(plan)).toBe(DELAY)
  expect(planes.map((plane) => plane.subarray(DELAY))).toEqual(
    audio.a.map((plane) => plane.map((x) => x + 0)),
  )
})

test('after a peak it comes all the way back to unity', async () => {
  const quiet = noise(RATE, 1, 0.1).fill(10, 100, 101)
  const [left] = await hear(limited(), both(quiet), 1)
  expect(largestError(left.subarray(-2000), (frame) => quiet[RATE - 2000 - DELAY + frame])).toBe(0)
})

test.each([
  ['off', (audio) => planOf(mixOf(['a']), audio)],
  ['given tracks beyond the speakers', (audio) => ({ ...planOf(limited(), audio), tracks: 4 })],
])('%s, it neither delays nor limits', async (_name, plan) => {
  const audio = both(noise(999, 1, 4))
  expect(latencyFrames(plan(audio))).toBe(0)
  expect((await play(plan(audio), audio, 999))[0]).toEqual(audio.a[0])
})

test.each([20, 50, 1000])('%d Hz, 12 dB over, comes out as a clean sine at the ceiling', async (hertz) => {
  const [left] = await hear(limited(), both(sine(RATE, hertz, gainOf(11))), 1)
  const late = left.subarray(RATE / 2)
  const wave = sine(RATE, hertz, 1).subarray(RATE / 2 - DELAY, RATE - DELAY)
  const amplitude = late.reduce((sum, sample, frame) => sum + sample * wave[frame], 0) / energyOf(wave)
  const rest = late.map((sample, frame) => sample - amplitude * wave[frame])
  expect(db(amplitude)).toBeCloseTo(-1, 1)
  expect(powerDb(energyOf(rest) / energyOf(late))).toBeLessThan(-80)
})

test('all speakers go down together, and the report says by how much and what is left', async () => {
  const host = new TestEngineHost(limited({ [CEILING]: -6 }), {
    a: [sine(RATE, 100, 2), sine(RATE, 100, 0.2)],
  })
  await host.run(200, { playing: true })
  host.report()
  await host.run(20)
  const { limitingDb, peaks } = host.report()
  expect(limitingDb).toBeCloseTo(db(2) + 6, 1)
  expect(db(peaks[0])).toBeCloseTo(-6, 1)
  expect(db(peaks[1])).toBeCloseTo(-26, 1)
  host.set({ [ON]: false })
  await host.run(20)
  host.report()
  await host.run(20)
  expect(host.report().limitingDb).toBe(0)
})

test('switching it and moving its ceiling make no click', async () => {
  const tone = sine(RATE, 100)
  const host = new TestEngineHost(mixOf(['a']), both(tone))
  await host.run(9, { playing: true })
  for (const [values, blocks] of [
    [{ [ON]: true }, 20],
    [{ [CEILING]: -24 }, 20],
    [{ [ON]: false }, 2],
    [{ [ON]: true }, 9],
    [{ [ON]: false }, 9],
    [{ [ON]: true }, 1],
    [{ [ON]: false }, 1],
    [{ [ON]: true, [CEILING]: 0 }, 20],
    [{ [ON]: false }, 9],
  ]) {
    host.set(values)
    await host.run(blocks)
  }
  expect(largestStep(host.left)).toBeLessThan(0.02)
  expect(host.left.slice(-128)).toEqual([...tone.subarray(host.left.length - 128, host.left.length)])
})

test('under automation its delay is constant, and it limits from the moment it is on', async () => {
  const automation = {
    [ON]: [
      [0, false],
      [0.1003, true],
    ],
    [CEILING]: [
      [0.2, -1],
      [0.3, -12],
    ],
  }
  const audio = both(sine(RATE / 2, 1000, 2))
  const plan = planOf(mixOf(['a'], { automation }), audio)
  const left = (await play(plan, audio, RATE / 2))[0].subarray(latencyFrames(plan))
  expect(largestError(left.subarray(0, 4500), (frame) => audio.a[0][frame])).toBe(0)
  expect(db(peakOf(left.subarray(Math.round(0.1003 * RATE))))).toBeCloseTo(-1, 1)
  expect(db(peakOf(left.subarray(0.3 * RATE)))).toBeCloseTo(-12, 1)
})

test('the ceiling holds across a change of layout, with no click', async () => {
  const host = new TestEngineHost(limited({ [CEILING]: -6 }), both(sine(RATE, 100, 5)), 6)
  await host.run(60, { playing: true })
  for (const layout of ['5.1', 'stereo']) {
    host.configure(readMix(limited({ [CEILING]: -6 }, { layout })))
    await host.run(60)
  }
  expect(db(peakOf(host.left))).toBeLessThan(-5.9)
  expect(largestStep(host.left.slice(2000))).toBeLessThan(0.02)
})
