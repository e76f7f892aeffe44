import { expect, test } from 'vitest'
import { LAYOUTS } from '../../src/mix/spatial/layouts.ts'
import { click, energyOf, hear, powerDb, throughBus } from '../support/effect-mixes.ts'
import { TestEngineHost } from '../support/engine-host.ts'
import { largestError, mixOf, noise, peakOf, RATE, sine, steady } from '../support/signals.ts'

const reverb = (settings = {}, rest = {}) =>
  throughBus(
    {
      effect: 'reverb',
      ...Object.fromEntries(Object.entries(settings).map(([name, value]) => [`reverb/${name}`, value])),
    },
    rest,
  )
const response = (settings, seconds, rate = RATE, rest = {}) =>
  hear(reverb(settings, rest), { a: [click()] }, seconds, rate)

/** An octave: the Audio EQ Cookbook's band-pass, twice. */
function band(samples, hertz, rate = RATE) {
  const w = (2 * Math.PI * hertz) / rate
  const [alpha, cos] = [Math.sin(w) / 2, Math.cos(w)]
  const result = Float64Array.from(samples)
  for (let pass = 0; pass < 2; pass++) {
    for (let frame = 0, x1 = 0, x2 = 0, y1 = 0, y2 = 0; frame < result.length; frame++) {
      const y = (alpha * (result[frame] - x2) + 2 * cos * y1 - (1 - alpha) * y2) / (1 + alpha)
      x2 = x1
      x1 = result[frame]
      y2 = y1
      y1 = result[frame] = y
    }
  }
  return result
}

/** T30: twice the time that Schroeder's backward integral takes from −5 to −35 dB. */
function decaySeconds(planes, hertz, rate = RATE) {
  const [left, right] = planes.map((plane) => band(plane, hertz, rate))
  const remaining = new Float64Array(left.length + 1)
  for (let frame = left.length - 1; frame >= 0; frame--)
    remaining[frame] = remaining[frame + 1] + left[frame] ** 2 + right[frame] ** 2
  const frameAt = (db) => remaining.findIndex((energy) => energy < remaining[0] * 10 ** (db / 10))
  return (2 * (frameAt(-35) - frameAt(-5))) / rate
}

const correlation = (a, b) =>
  a.reduce((sum, sample, frame) => sum + sample * b[frame], 0) / Math.sqrt(energyOf(a) * energyOf(b))

test.each([
  [0.2, 0, 0, 44100],
  [0.2, 100, 100, 96000],
  [0.5, 100, 40, 48000],
  [1, 30, 100, 88200],
  [2, 60, 40, 48000],
  [5, 100, 0, 96000],
  [20, 0, 100, 44100],
])(
  'a decay of %d s (size %d, damping %d, %d Hz) is within 15 per cent in the mid band',
  async (decay, size, damping, rate) => {
    const planes = await response({ decay, size, damping }, 0.1 + 0.85 * decay, rate)
    for (const hertz of [500, 1000])
      expect(Math.abs(decaySeconds(planes, hertz, rate) / decay - 1)).toBeLessThan(0.15)
  },
)

test('damping shortens the treble', async () => {
  expect(decaySeconds(await response({ decay: 1, damping: 0 }, 1), 6000)).toBeGreaterThan(0.85)
  expect(decaySeconds(await response({ decay: 1, damping: 100 }, 1), 6000)).toBeLessThan(0.5)
})

test.each([
  [0.3, 0],
  [0.3, 100],
  [4, 0],
  [4, 100],
])('the mid band is 3 dB under its input at %d s and size %d', async (decay, size) => {
  const mids = (planes) => planes.reduce((sum, plane) => sum + energyOf(band(plane, 700)), 0)
  const gainDb = powerDb(mids(await response({ decay, size }, 0.1 + decay / 2)) / mids([click()]))
  expect(Math.abs(gainDb + 3)).toBeLessThan(1.5)
})

test.each([0, 100])('at size %d the echoes are nearly as dense as noise from 30 ms on', async (size) => {
  const [left] = await response({ size, predelay: 0, damping: 0 }, 0.5)
  for (let start = 0.03 * RATE; start < 0.45 * RATE; start += 960) {
    const window = left.subarray(start, start + 960)
    const deviation = Math.sqrt(energyOf(window) / 960)
    // Gaussian noise has 31.7% of its samples beyond one standard deviation.
    expect(window.filter((sample) => Math.abs(sample) > deviation).length / 960 / 0.317).toBeGreaterThan(0.75)
  }
})

test('its modulation and a moving size add nothing far from a tone', async () => {
  const automation = {
    'bus/fx/reverb/size': [
      [0, 60],
      [1, 62],
    ],
  }
  const [left] = await hear(
    reverb({ damping: 0 }, { automation }),
    { a: [sine(RATE, 200).map((sample, frame) => sample * Math.min(1, frame / 9600))] },
    1,
  )
  const treble = band(band(left, 8000), 8000)
  expect(powerDb(energyOf(treble) / energyOf(left))).toBeLessThan(-80)
})

test('nothing comes before the pre-delay, and the reverb follows at once', async () => {
  const [left] = await response({ predelay: 100 }, 0.2)
  expect(peakOf(left.subarray(0, 0.1 * RATE))).toBe(0)
  expect(peakOf(left.subarray(0, 0.115 * RATE))).toBeGreaterThan(0.1 * peakOf(left))
})

test.each([0, 1])('a sound on side %d starts there, and spreads', async (side) => {
  const a = [0, 1].map((each) => (each === side ? click() : steady(2000, 0)))
  const planes = await hear(reverb(), { a }, 1.5)
  const leanDb = (from, to) => {
    const [near, far] = [side, 1 - side].map((each) =>
      energyOf(planes[each].subarray(from * RATE, to * RATE)),
    )
    return powerDb(near / far)
  }
  expect(leanDb(0, 0.125)).toBeGreaterThan(6)
  expect(Math.abs(leanDb(1, 1.5))).toBeLessThan(1.5)
})

test.each(['stereo', '5.1', '22.2'])(
  'on %s each speaker but the LFE has an equal reverb of its own',
  async (layout) => {
    const planes = await response({ damping: 0 }, 0.5, RATE, { layout })
    const isLfe = (speaker) => LAYOUTS[layout].speakers[speaker].lfe
    const fullRange = planes.filter((_, speaker) => !isLfe(speaker))
    expect(planes.map((plane) => peakOf(plane) === 0)).toEqual(planes.map((_, speaker) => isLfe(speaker)))
    const energies = fullRange.map(energyOf)
    expect(powerDb(Math.max(...energies) / Math.min(...energies))).toBeLessThan(1.5)
    for (const [speaker, plane] of fullRange.entries())
      for (const other of fullRange.slice(0, speaker))
        expect(Math.abs(correlation(plane.subarray(0, 8000), other.subarray(0, 8000)))).toBeLessThan(0.25)
  },
)

test('the mix fades from the untouched input to the reverb', async () => {
  const audio = { a: [noise(4800, 1), noise(4800, 2)] }
  const [[dry], [part], [wet]] = await Promise.all(
    [0, 25, 100].map((mix) => hear(reverb({ mix }), audio, 0.1)),
  )
  expect(dry).toEqual(audio.a[0])
  expect(largestError(part, (frame) => 0.75 * dry[frame] + 0.25 * wet[frame])).toBeLessThan(1e-6)
})

test('a soloed source keeps its reverb, and the others lose theirs', async () => {
  const audio = { a: [noise(4000, 1)], b: [noise(4000, 2)] }
  const desk = (names, more) => {
    const sends = Object.fromEntries(names.map((name) => [`ch/${name}/send/fx/gain`, -6]))
    const file = mixOf(names, {
      buses: [{ id: 'fx' }],
      values: { 'bus/fx/effect': 'reverb', ...sends, ...more },
    })
    return new TestEngineHost(file, audio).run(100, { playing: true })
  }
  const soloed = await desk(['a', 'b'], { 'ch/a/solo': true })
  expect(soloed).toEqual(await desk(['a']))
  expect(peakOf(soloed.slice(8000))).toBeGreaterThan(0.005)
})
