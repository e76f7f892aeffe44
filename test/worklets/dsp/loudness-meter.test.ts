import { describe, expect, test } from 'vitest'
import { LAYOUT_NAMES, LAYOUTS, loudnessWeights } from '../../../src/mix/spatial/layouts.ts'
import { LoudnessMeter } from '../../../worklets/dsp/loudness-meter.ts'
import { burst, faded, figuresOf, metered, phased, SILENT, tones } from '../../support/loudness-signals.ts'
import { gainOf, noise, RATE, sine } from '../../support/signals.ts'

const NOTHING = { momentary: SILENT, shortTerm: SILENT, integrated: SILENT, range: 0, truePeak: SILENT }
const TWENTY = Array.from({ length: 20 }, (_, index) => index)

const stereo = (samples, options) => metered([samples, samples], options)
const repeated = (count, ...parts) => new Array(count).fill(parts).flat()
const expectNear = (value, expected, tolerance) => expect(Math.abs(value - expected)).toBeLessThan(tolerance)

/** A figure after every 10 ms of a stereo signal. */
function trace(samples, figure, meter = new LoudnessMeter(RATE, [1, 1])) {
  return Array.from({ length: Math.floor(samples.length / 480) }, (_, hop) => {
    const piece = samples.subarray(hop * 480, (hop + 1) * 480)
    meter.process([piece, piece], 480)
    return figuresOf(meter)[figure]
  })
}

describe('EBU Tech 3341', () => {
  test.each([-18, -23, -33])('cases 1 and 2: a tone at %i dBFS reads the same in LUFS', (db) => {
    const { momentary, shortTerm, integrated } = stereo(tones([20, db]))
    for (const figure of [momentary, shortTerm, integrated]) expectNear(figure, db, 0.02)
  })

  test.each([
    [3, [10, 60, 10], [-36, -23, -36]],
    [4, [10, 10, 60, 10, 10], [-72, -36, -23, -36, -72]],
    [5, [20, 20.1, 20], [-26, -20, -26]],
  ])('case %i integrates to −23 LUFS through the gates', (_, seconds, levels) => {
    expectNear(stereo(tones(...levels.map((db, part) => [seconds[part], db]))).integrated, -23, 0.05)
  })

  test('case 6: five channels integrate to −23 LUFS', () => {
    const planes = [-28, -28, -24, -30, -30].map((db) => tones([20, db]))
    expectNear(metered(planes, { weights: [1, 1, 1, 1.41, 1.41] }).integrated, -23, 0.05)
  })

  test.each([
    [9, 'shortTerm', 3, repeated(5, [1.34, -20], [1.66, -30])],
    [12, 'momentary', 1, repeated(25, [0.18, -20], [0.22, -30])],
  ])('case %i: %s is steady from %i s on', (_, figure, seconds, parts) => {
    const values = trace(tones(...parts), figure).slice(seconds * 100 - 1)
    expectNear(Math.min(...values), -23, 0.1)
    expectNear(Math.max(...values), -23, 0.1)
  })

  test.each([
    [10, 'shortTerm', 3, 0.15],
    [13, 'momentary', 0.4, 0.02],
    ['13 between hops', 'momentary', 0.4, 0.001],
  ])('case %s: the highest %s is right wherever the tone starts', (_, figure, seconds, step) => {
    for (const index of TWENTY) {
      const samples = tones([step * index, SILENT], [seconds, -23], [1, SILENT])
      expectNear(Math.max(...trace(samples, figure)), -23, 0.1)
    }
  })

  test.each([
    [11, 'shortTerm', 3, 0.15],
    [14, 'momentary', 0.4, 0.02],
  ])('case %i: the highest %s climbs in steps of 1 LU', (_, figure, seconds, step) => {
    const meter = new LoudnessMeter(RATE, [1, 1])
    for (const index of TWENTY) {
      const samples = tones([step * index, SILENT], [seconds, index - 38], [seconds - step * index, SILENT])
      expectNear(Math.max(...trace(samples, figure, meter)), index - 38, 0.1)
    }
  })

  test.each([
    [15, 4, 0.5, 0],
    [16, 4, 0.5, 45],
    [17, 6, 0.5, 60],
    [18, 8, 0.5, 67.5],
    [19, 4, 1.41, 45],
  ])(
    'case %i: the true peak of a sine at 1/%i of the rate is its amplitude',
    (_, period, amplitude, phase) => {
      const { truePeak } = stereo(faded(phased(1 / period, amplitude, phase)))
      expectNear(truePeak, 20 * Math.log10(amplitude), 0.03)
    },
  )

  test.each([0, 1, 2, 3])('cases 20 to 23: a burst reads 0 dBTP at offset %i', (offset) => {
    expectNear(stereo(burst(offset)).truePeak, -0.1, 0.3)
  })
})

describe('EBU Tech 3342', () => {
  test.each([
    [[-20, -30], 10],
    [[-20, -15], 5],
    [[-40, -20], 20],
    [[-50, -35, -20, -35, -50], 15],
  ])('tones at %j dBFS have a range of %i LU, played once or twice', (levels, range) => {
    const samples = tones(...levels.map((db) => [20, db]))
    expectNear(metered([samples], { finish: true }).range, range, 0.05)
    const meter = new LoudnessMeter(RATE, [1])
    for (const _ of [1, 2]) meter.process([samples], samples.length)
    expectNear(figuresOf(meter).range, range, 0.05)
  })
})

describe('true peak', () => {
  test('a full-scale sine at a quarter of the rate and 45° reads 0 dBTP, even with no fades', () => {
    expectNear(stereo(phased(1 / 4, 1, 45), { finish: true }).truePeak, 0, 0.2)
  })

  test('a lone crest reads within 0.08 dB up to 0.44 of the rate, wherever it falls between samples', () => {
    for (const cycles of [0.02, 0.1, 0.2, 0.3, 0.4, 0.44]) {
      for (let centre = 200; centre < 201; centre += 1 / 16) {
        const carrier = phased(cycles, 1, 90 - 360 * cycles * centre, 400)
        const samples = carrier.map((sample, frame) => sample * Math.exp(-(((frame - centre) / 40) ** 2)))
        expectNear(metered([samples]).truePeak, 0, 0.08)
      }
    }
  })

  test('a sample counts at once, and what lies between the last two counts on finishing', () => {
    const samples = Float32Array.of(0, 0, 0, -0.5, -0.5)
    expectNear(metered([samples]).truePeak, 20 * Math.log10(0.5), 1e-6)
    // Two sincs, each half a frame away.
    expectNear(metered([samples], { finish: true }).truePeak, 20 * Math.log10(2 / Math.PI), 0.03)
  })

  test('a peak between samples is found after a higher sample', () => {
    const samples = Float32Array.of(0.9, ...faded(phased(1 / 4, 1, 45)))
    expectNear(metered([samples]).truePeak, 0, 0.03)
  })
})

// BS.1770-5, Annex 3.
const SIDES = { '7.1': /M.090/, '7.1.4': /M.090/, '22.2': /M.0[69]0/ }

test.each(LAYOUT_NAMES)('each channel of %s has its weight, and counts for true peak', (name) => {
  const { speakers } = LAYOUTS[name]
  const tone = faded(tones([0.5, -20]), 96)
  const silence = new Float32Array(tone.length)
  for (const speaker of speakers) {
    const planes = speakers.map((each) => (each === speaker ? tone : silence))
    const { integrated, truePeak } = metered(planes, { weights: loudnessWeights(LAYOUTS[name]) })
    if (speaker.name.startsWith('LFE')) expect(integrated).toBe(SILENT)
    else expectNear(integrated, (SIDES[name] ?? /M.110/).test(speaker.name) ? -21.52 : -23.01, 0.03)
    expectNear(truePeak, -20, 0.03)
  }
})

/** The response of the two filters that BS.1770 gives for 48 kHz. */
function standardDb(hertz) {
  const angle = (2 * Math.PI * hertz) / 48000
  const db = (a, b, c) =>
    20 *
    Math.log10(
      Math.hypot(
        a + b * Math.cos(angle) + c * Math.cos(2 * angle),
        b * Math.sin(angle) + c * Math.sin(2 * angle),
      ),
    )
  const shelf =
    db(1.53512485958697, -2.69169618940638, 1.19839281085285) - db(1, -1.69065929318241, 0.73248077421585)
  return shelf + db(1, -2, 1) - db(1, -1.99004745483398, 0.99007225036621)
}

test.each([8000, 11025, 16000, 22050, 44100, 48000, 96000, 192000, 384000])(
  'K-weighting at %i Hz has the response of the standard',
  (rate) => {
    for (const hertz of [20, 100, 500, 1000, 1500, 2000, 3000, 3800, 10000, 20000].filter(
      (each) => each < rate / 2,
    )) {
      const { momentary } = metered([sine(Math.round(0.6 * rate), hertz, Math.SQRT2, rate)], { rate })
      expectNear(momentary, standardDb(hertz) - 0.691, rate < 16000 ? 0.1 : 0.005)
    }
  },
)

test('the figures are identical however the signal is cut, and whatever else the planes hold', () => {
  const rate = 22050
  const planes = [1, 2, 3].map((seed) =>
    noise(5 * rate, seed).map(
      (sample, frame) => sample * Math.max(0, Math.sin(frame / 9000)) * (frame / rate),
    ),
  )
  const whole = metered(planes, { rate })
  expect(whole.range).toBeGreaterThan(1)
  for (const sizes of [[128], [1, 2, 3, 0, 31, 513], [32768]]) {
    const meter = new LoudnessMeter(rate, [1, 1, 1])
    for (let start = 0, turn = 0; start < 5 * rate; turn++) {
      const frames = Math.min(sizes[turn % sizes.length], 5 * rate - start)
      const pieces = planes.map((plane) => plane.slice(start, start + frames + 5).fill(99, frames))
      meter.process([...pieces, new Float32Array(frames).fill(99)], frames)
      start += frames
    }
    expect(figuresOf(meter)).toEqual(whole)
  }
})

test('silence has no figures, and neither integrated nor range counts what is too short or too quiet', () => {
  expect(stereo(tones([4, SILENT]), { finish: true })).toEqual(NOTHING)
  expect(stereo(tones([0.399, -20]), { finish: true })).toMatchObject({ integrated: SILENT, range: 0 })
  expect(stereo(tones([2, -80], [4, -70.1]))).toMatchObject({ integrated: SILENT, range: 0 })
  expectNear(stereo(tones([0.4, -69.9])).integrated, -69.9, 0.02)
})

test('the filters come to rest after a signal, rather than decay into denormals', () => {
  expect(stereo(tones([1, 0], [1, SILENT])).momentary).toBe(SILENT)
})

test('a signal far over full scale is measured, and one that is not a number is outlived', () => {
  expectNear(stereo(tones([1, 60])).integrated, 60, 0.02)
  const samples = tones([1, -23]).fill(Number.NaN, 100, 110)
  expectNear(stereo(samples).momentary, -23, 0.02)
})

test('finishing leaves integrated alone, and gives range the fall into silence', () => {
  const samples = tones([5.05, -23])
  const [before, after] = [false, true].map((finish) => stereo(samples, { finish }))
  expect(after.integrated).toBe(before.integrated)
  expectNear(before.range, 0, 0.01)
  // The fifth lowest of 36 short-term values holds 1.95 s of tone.
  expectNear(after.range, 10 * Math.log10(3 / 1.95), 0.02)
})

test('a reset forgets everything, and invents no overshoot in a signal that runs on', () => {
  const meter = new LoudnessMeter(RATE, [1, 1])
  trace(tones([3, -3], [3, -13]), 'range', meter)
  meter.reset()
  expect(figuresOf(meter)).toEqual(NOTHING)
  const fromCrest = phased(1000 / RATE, gainOf(-40), 90, 4 * RATE)
  meter.process([fromCrest, fromCrest], fromCrest.length)
  const { range, ...levels } = figuresOf(meter)
  for (const level of Object.values(levels)) expectNear(level, -40, 0.02)
  expectNear(range, 0, 0.01)
})

test('reading writes five numbers at the index, and nothing else', () => {
  const report = new Float64Array(8).fill(7)
  new LoudnessMeter(RATE, [1]).read(report, 2)
  expect([...report]).toEqual([7, 7, SILENT, SILENT, SILENT, 0, SILENT, 7])
})
