import { describe, expect, test } from 'vitest'
import { withValues } from '../../src/mix/parameters/values.ts'
import { compressedDb } from '../../src/mix/responses/compressor-curve.ts'
import { renderOffline, TestEngineHost } from '../support/engine-host.ts'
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

const dbOf = (gain) => 20 * Math.log10(gain)
const frameAt = (ms) => (ms * RATE) / 1000
const within = (prefix, settings) =>
  Object.fromEntries(Object.entries(settings).map(([name, value]) => [`${prefix}/${name}`, value]))
const comp = (settings, owner = 'ch/a') => within(`${owner}/comp`, { on: true, knee: 0, ...settings })
const gate = (settings) => within('ch/a/gate', { on: true, ...settings })
const both = (samples) => [samples, samples]
/** Steady levels in dB, each for some milliseconds. */
const stairs = (...steps) =>
  Float32Array.from(steps.flatMap(([db, ms]) => Array(frameAt(ms)).fill(gainOf(db))))

/** The gain at each frame. */
async function gainsFor(values, input, automation = {}) {
  const [heard] = await renderOffline(mixOf(['a'], { values, automation }), { a: both(input) })
  return heard.map((sample, frame) => sample / input[frame])
}

describe('the compressor', () => {
  test.each([
    [-18, 4, 0],
    [-30, 2, 12],
    [-45, 20, 24],
  ])(
    'at %d dB, %d:1 with a knee of %d dB keeps to its curve, heard and drawn',
    async (threshold, ratio, knee) => {
      const levels = Array.from({ length: 50 }, (_, step) => -62 + 1.37 * step)
      const values = comp({ threshold, ratio, knee, attack: 0.1, makeup: 5 })
      const gains = await gainsFor(values, stairs(...levels.map((db) => [db, 3])))
      for (const [step, x] of levels.entries()) {
        let y = x + ((1 / ratio - 1) * (x - threshold + knee / 2) ** 2) / (2 * knee)
        if (2 * (x - threshold) < -knee) y = x
        if (2 * (x - threshold) > knee) y = threshold + (x - threshold) / ratio
        expect(Math.abs(x + dbOf(gains[frameAt(3 * step + 2)]) - 5 - y)).toBeLessThan(0.002)
        expect(compressedDb(x, { thresholdDb: threshold, ratio, kneeDb: knee })).toBeCloseTo(y, 9)
      }
    },
  )

  test('puts the peaks of a tone on the curve', async () => {
    const [heard] = await renderOffline(mixOf(['a'], { values: comp({}) }), {
      a: both(sine(RATE / 4, 1000, gainOf(-6))),
    })
    expect(dbOf(peakOf(heard.subarray(-480)))).toBeCloseTo(-18 + 12 / 4, 1)
  })

  test.each([
    [0.5, 5],
    [20, 2000],
  ])('attacks in %d ms and releases in %d ms, as time constants in dB', async (attack, release) => {
    const cuts = { 'ch/a/gain': [481, 483, 490, 501].map((frame) => [frame / RATE, 0]) }
    const gains = await gainsFor(comp({ attack, release }), stairs([-40, 10], [-2, 300], [-40, 500]), cuts)
    const expectedDb = (frame) => {
      const ms = (frame + 1) / frameAt(1)
      if (ms <= 10) return 0
      return ms <= 310 ? -12 * (1 - Math.exp(-(ms - 10) / attack)) : -12 * Math.exp(-(ms - 310) / release)
    }
    expect(largestError(gains.map(dbOf), expectedDb)).toBeLessThan(0.002)
  })

  test.each(['ch/a', 'bus/b'])(
    'on %s hears the trim, links the planes and reports its reduction',
    async (owner) => {
      const values = {
        ...comp({ attack: 0.1, makeup: 2 }, owner),
        [`${owner}/trim`]: 10,
        'ch/a/output': 'bus/b',
      }
      const audio = { a: [steady(RATE, gainOf(-50)), steady(RATE, gainOf(-12))] }
      const host = new TestEngineHost(mixOf(['a'], { buses: [{ id: 'b' }], values }), audio)
      await host.run(10, { playing: true })
      expect(dbOf(host.left.at(-1))).toBeCloseTo(-50 + 10 - 12 + 2, 2)
      expect(dbOf(host.right.at(-1))).toBeCloseTo(-12 + 10 - 12 + 2, 2)
      expect(host.report().peaks.at(owner === 'ch/a' ? -6 : -2)).toBeCloseTo(12, 2)
    },
  )

  test('is keyed by a muted channel after that one’s trim, even before its own sound starts', async () => {
    const values = {
      ...comp({ key: 'ch/key', release: 5 }),
      'ch/a/trim': 6,
      'ch/key/mute': true,
      'ch/key/trim': 4,
    }
    const file = mixOf(['a', 'key'], { values })
    file.channels[0].clips[0].at = 0.15
    const [heard] = await renderOffline(file, { a: both(stairs([-6, 200])), key: [stairs([-6, 200])] })
    expect(dbOf(heard[frameAt(150)])).toBeCloseTo(-12, 2)
    expect(dbOf(heard.at(-1))).toBeCloseTo(0, 2)
  })

  test('follows the automation of its threshold, and of make-up from a neutral start', async () => {
    const line = (from, to) => [
      [0, from],
      [0.2, to],
    ]
    const input = stairs([-6, 200])
    const pressed = await gainsFor(comp({ attack: 0.1 }), input, { 'ch/a/comp/threshold': line(-6, -22) })
    expect(largestError(pressed.map(dbOf), (frame) => (-12 * frame) / input.length)).toBeLessThan(0.01)
    const lifted = await gainsFor(comp({ ratio: 1 }), input, { 'ch/a/comp/makeup': line(0, 12) })
    expect(largestError(lifted.map(dbOf), (frame) => (12 * frame) / input.length)).toBeLessThan(0.002)
  })

  test('fades in over 10 ms from the frame at which automation switches it on', async () => {
    const automation = {
      'ch/a/comp/on': [
        [0, false],
        [0.021, true],
      ],
    }
    const gains = await gainsFor(comp({ ratio: 1, makeup: 6 }), stairs([-20, 50]), automation)
    const share = (frame) => Math.min(1, Math.max(0, (frame - frameAt(21)) / frameAt(10)))
    expect(largestError(gains, (frame) => 1 + (gainOf(6) - 1) * share(frame))).toBeLessThan(1e-4)
  })
})

describe('the gate', () => {
  test('opens at its attack, holds, and closes to its range at its release', async () => {
    const values = gate({ threshold: -30, range: -40, attack: 2, hold: 25, release: 30 })
    const gains = await gainsFor(values, stairs([-50, 10], [-10, 50], [-50, 400]))
    const openness = (ms) => {
      if (ms <= 10) return 0
      return ms <= 85 ? 1 - Math.exp(-(ms - 10) / 2) : Math.exp(-(ms - 85) / 30)
    }
    expect(largestError(gains, (frame) => 0.01 + 0.99 * openness((frame + 1) / frameAt(1)))).toBeLessThan(
      1e-5,
    )
  })

  test('hears the trim, and once open stays so until the level is 3 dB under the threshold', async () => {
    const values = { ...gate({ threshold: -24, hold: 1, release: 5 }), 'ch/a/trim': 6 }
    const gains = await gainsFor(values, stairs([-30.2, 100], [-29.8, 100], [-32.8, 100], [-33.2, 100]))
    expect([99, 199, 299, 399].map((ms) => Math.round(dbOf(gains[frameAt(ms)])))).toEqual([-74, 6, 6, -74])
  })

  test('follows the automation of its range from 0 dB', async () => {
    const input = stairs([-60, 200])
    const gains = await gainsFor(gate({}), input, {
      'ch/a/gate/range': [
        [0, 0],
        [0.2, -20],
      ],
    })
    expect(largestError(gains.map(dbOf), (frame) => (-20 * frame) / input.length)).toBeLessThan(0.01)
  })

  test('reports how far it has closed', async () => {
    const host = new TestEngineHost(mixOf(['a'], { values: gate({ range: -33 }) }), {
      a: [stairs([-60, 100])],
    })
    await host.run(4, { playing: true })
    expect(host.report().peaks.at(-1)).toBeCloseTo(33, 3)
  })
})

test('a gate switched on under a loud signal, and a compressor under its threshold, change no bit', async () => {
  const input = noise(RATE, 1, 0.05)
  const host = new TestEngineHost(mixOf(['a']), { a: both(input) })
  await host.run(4, { playing: true })
  host.set({ ...gate({ attack: 100 }), ...comp({}) })
  expect(largestError(await host.run(20), (frame) => input[512 + frame])).toBe(0)
})

test('no switch or leap clicks, and neutral settings change no bit afterwards', async () => {
  const tone = sine(2 * RATE, 100)
  const values = {
    ...comp({ on: false, threshold: -40, attack: 0.1 }),
    ...gate({ on: false, threshold: 0, hold: 1, release: 5 }),
    'ch/key/mute': true,
  }
  const host = new TestEngineHost(mixOf(['a', 'key'], { values }), {
    a: both(tone),
    key: [signal(RATE, () => 0)],
  })
  await host.run(10, { playing: true })
  const changes = [
    ['comp/on', true],
    ['comp/key', 'ch/key'],
    ['comp/key', 'self'],
    ['comp/makeup', 24],
    ['comp/on', false, 'neutral'],
    ['comp/on', true],
    ['comp/makeup', 0],
    ['comp/threshold', 0],
    ['comp/threshold', -60],
    ['comp/ratio', 1, 'neutral'],
    ['gate/on', true],
    ['gate/on', false, 'neutral'],
    ['gate/on', true],
    ['gate/range', 0, 'neutral'],
    ['gate/range', -80],
    ['gate/threshold', -80],
  ]
  for (const [name, value, neutral] of changes) {
    const start = host.left.length
    host.configure(withValues(host.mix, [[`ch/a/${name}`, value]]))
    await host.run(17)
    expect(largestStep(host.left.slice(start - 1)), `${name} to ${value}`).toBeLessThan(0.02)
    if (neutral)
      expect(
        largestError(host.left.slice(start + 480), (frame) => tone[start + 480 + frame]),
        name,
      ).toBe(0)
  }
})
