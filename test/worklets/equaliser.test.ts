import { describe, expect, test } from 'vitest'
import { eqResponseDb } from '../../src/mix/responses/eq-response.ts'
import { renderOffline, TestEngineHost } from '../support/engine-host.ts'
import { largestError, largestStep, mixOf, noise, peakOf, RATE, signal, sine } from '../support/signals.ts'

/** The Audio EQ Cookbook's b0, b1, b2, a0, a1, a2. */
function cookbook({ type, frequencyHz, gainDb, q }, rate) {
  const A = 10 ** (gainDb / 40)
  const cos = Math.cos((2 * Math.PI * frequencyHz) / rate)
  const alpha = Math.sin((2 * Math.PI * frequencyHz) / rate) / (2 * q)
  const root = 2 * Math.sqrt(A) * alpha
  return {
    highpass: [(1 + cos) / 2, -(1 + cos), (1 + cos) / 2, 1 + alpha, -2 * cos, 1 - alpha],
    bell: [1 + alpha * A, -2 * cos, 1 - alpha * A, 1 + alpha / A, -2 * cos, 1 - alpha / A],
    lowshelf: [
      A * (A + 1 - (A - 1) * cos + root),
      2 * A * (A - 1 - (A + 1) * cos),
      A * (A + 1 - (A - 1) * cos - root),
      A + 1 + (A - 1) * cos + root,
      -2 * (A - 1 + (A + 1) * cos),
      A + 1 + (A - 1) * cos - root,
    ],
    highshelf: [
      A * (A + 1 + (A - 1) * cos + root),
      -2 * A * (A - 1 + (A + 1) * cos),
      A * (A + 1 + (A - 1) * cos - root),
      A + 1 - (A - 1) * cos + root,
      2 * (A - 1 - (A + 1) * cos),
      A + 1 - (A - 1) * cos - root,
    ],
  }[type]
}

function throughCookbook(samples, filter) {
  const [b0, b1, b2, a0, a1, a2] = cookbook(filter, RATE)
  let [x1, x2, y1, y2] = [0, 0, 0, 0]
  return Float64Array.from(samples, (x) => {
    const y = (b0 * x + b1 * x1 + b2 * x2 - a1 * y1 - a2 * y2) / a0
    ;[x2, x1, y2, y1] = [x1, x, y1, y]
    return y
  })
}

/** The size of a sequence's Fourier transform at one frequency, by Horner's rule. */
function spectrumDb(samples, hertz, rate) {
  const [cos, sin] = [Math.cos((2 * Math.PI * hertz) / rate), Math.sin((2 * Math.PI * hertz) / rate)]
  let [real, imaginary] = [0, 0]
  for (let frame = samples.length - 1; frame >= 0; frame--) {
    const turned = real * cos - imaginary * sin + samples[frame]
    imaginary = real * sin + imaginary * cos
    real = turned
  }
  return 20 * Math.log10(Math.hypot(real, imaginary))
}

const filterOf = (type, frequencyHz, gainDb = 0, q = Math.SQRT1_2) => ({ type, frequencyHz, gainDb, q })
const valuesOf = ({ type, frequencyHz, gainDb, q }, band = 1, owner = 'ch/a') =>
  type === 'highpass'
    ? { [`${owner}/hp/on`]: true, [`${owner}/hp/freq`]: frequencyHz }
    : {
        [`${owner}/eq/${band}/type`]: type,
        [`${owner}/eq/${band}/freq`]: frequencyHz,
        [`${owner}/eq/${band}/gain`]: gainDb,
        [`${owner}/eq/${band}/q`]: q,
      }
const render = (rest, samples, rate = RATE) =>
  renderOffline(mixOf(['a'], rest), { a: [samples, samples] }, rate)
const impulse = (frames) => new Float32Array(frames).fill(1, 0, 1)

const ALL_FIVE = [
  filterOf('highpass', 60),
  filterOf('lowshelf', 150, 5),
  filterOf('bell', 700, -9, 3),
  filterOf('bell', 2500, 4, 0.5),
  filterOf('highshelf', 9000, -6, 1),
]
const allFive = (owner) => Object.assign({}, ...ALL_FIVE.map((filter, band) => valuesOf(filter, band, owner)))

describe('the response', () => {
  test.each([
    ['highpass', 20, 0, Math.SQRT1_2, 96000, 1],
    ['highpass', 2000, 0, Math.SQRT1_2, 44100, 0.1],
    ['bell', 20, 24, 18, 96000, 12],
    ['bell', 20, -24, 18, 96000, 2],
    ['bell', 20, -24, 0.1, 96000, 4],
    ['bell', 1000, 6, 1, 48000, 0.1],
    ['bell', 20000, 24, 18, 44100, 0.2],
    ['lowshelf', 20, 24, 18, 96000, 8],
    ['lowshelf', 20, -24, 0.7, 96000, 1],
    ['lowshelf', 20000, -24, 0.1, 44100, 0.1],
    ['highshelf', 20, -24, 4, 96000, 3],
    ['highshelf', 8000, 12, 0.7, 48000, 0.1],
    ['highshelf', 20000, 24, 18, 44100, 0.2],
  ])(
    'of a %s at %d Hz, %d dB, Q %d, rate %d is the Cookbook’s, heard and drawn',
    async (type, hertz, gainDb, q, rate, seconds) => {
      const filter = filterOf(type, hertz, gainDb, q)
      const [heard] = await render({ values: valuesOf(filter) }, impulse(seconds * rate), rate)
      const terms = cookbook(filter, rate)
      for (const atHz of [10, 20, 40, 200, 1000, 5000, 20000, hertz * 0.97, hertz, hertz * 1.03]) {
        const expectedDb = spectrumDb(terms.slice(0, 3), atHz, rate) - spectrumDb(terms.slice(3), atHz, rate)
        expect(eqResponseDb(filter, atHz, rate)).toBeCloseTo(expectedDb, 4)
        if (expectedDb > -60)
          expect(Math.abs(spectrumDb(heard, atHz, rate) - expectedDb), `${atHz} Hz`).toBeLessThan(0.05)
      }
    },
  )

  test('of a band above half the sample rate is that of one just under it', async () => {
    const [heard] = await render({ values: valuesOf(filterOf('bell', 20000, 12)) }, impulse(8000), 16000)
    expect(spectrumDb(heard, 0.49 * 16000, 16000)).toBeCloseTo(12, 1)
    expect(spectrumDb(heard, 1000, 16000)).toBeCloseTo(0, 1)
  })
})

describe('all five filters in series give the Cookbook’s samples', () => {
  const sides = [noise(3000, 1), noise(3000, 2)]
  const expectFiltered = (heard, plain) => {
    for (const [plane, samples] of plain.entries()) {
      const expected = ALL_FIVE.reduce(throughCookbook, samples)
      expect(largestError(heard[plane], (frame) => expected[frame])).toBeLessThan(1e-5)
    }
  }

  test('on each side of a stereo channel, however automation cuts up the blocks', async () => {
    const cuts = [1, 3, 6, 10, 15, 127, 300].map((frame) => [frame / RATE, 0])
    const file = mixOf(['a'], { values: allFive('ch/a'), automation: { 'ch/a/gain': cuts } })
    expectFiltered(await renderOffline(file, { a: sides }), sides)
  })

  test('on a mono channel', async () => {
    const file = mixOf(['a'], { values: { ...allFive('ch/a'), 'ch/a/pan': -100 } })
    expectFiltered(await renderOffline(file, { a: [sides[0]] }), [sides[0]])
  })

  test('on every plane of a 22.2 bus', async () => {
    const values = { 'ch/a/output': 'bus/b', 'ch/a/spatial': true, 'ch/a/distance': 0.5, 'ch/a/lfe': 0 }
    const run = (more) =>
      renderOffline(mixOf(['a'], { layout: '22.2', buses: [{ id: 'b' }], values: { ...values, ...more } }), {
        a: sides,
      })
    const plain = await run({})
    expect(plain.filter((plane) => peakOf(plane) > 0.01).length).toBeGreaterThan(21)
    expectFiltered(await run(allFive('bus/b')), plain)
  })
})

describe('automation', () => {
  test.each([
    ['eq/1/freq', 20, 4000],
    ['eq/1/gain', -24, 6],
    ['eq/1/q', 0.1, 18],
    ['hp/freq', 20, 2000],
  ])('sweeps %s over a 200 Hz tone with nothing above 4 kHz within 80 dB of it', async (name, from, to) => {
    const values = { ...valuesOf(filterOf('bell', 250, 6, 2)), 'ch/a/hp/on': true }
    const automation = {
      [`ch/a/${name}`]: [
        [0.1, from],
        [0.6, to],
      ],
    }
    const [heard] = await render({ values, automation }, sine(0.6 * RATE, 200))
    const hiss = Array(4).fill(filterOf('highpass', 4000)).reduce(throughCookbook, heard)
    expect(peakOf(hiss.subarray(0.11 * RATE))).toBeLessThan(0.5e-4)
  })

  test('brings in a band that starts at 0 dB, on time', async () => {
    const automation = {
      'ch/a/eq/3/gain': [
        [0.1, 0],
        [0.5, -12],
      ],
    }
    const tone = sine(0.6 * RATE, 2000)
    const [heard] = await render({ automation }, tone)
    const gainDb = (frame) => -12 * Math.min(1, Math.max(0, (frame / RATE - 0.1) / 0.4))
    expect(largestError(heard, (frame) => tone[frame] * 10 ** (gainDb(frame) / 20))).toBeLessThan(5e-4)
  })
})

test('no switch or leap clicks, and neutral settings change no bit afterwards', async () => {
  const tone = sine(2 * RATE, 100)
  const host = new TestEngineHost(mixOf(['a']), { a: [tone, tone] })
  await host.run(10, { playing: true })
  const expectUntouched = async () => {
    const start = host.left.length
    expect(largestError(await host.run(4), (frame) => tone[start + frame])).toBe(0)
  }
  const changes = [
    ['hp/on', true],
    ['hp/freq', 2000],
    ['hp/on', false, 'neutral'],
    ['hp/on', true],
    ['hp/freq', 20],
    ['hp/on', false, 'neutral'],
    ['eq/1/gain', -24],
    ['eq/1/type', 'highshelf'],
    ['eq/1/type', 'lowshelf'],
    ['eq/1/freq', 20000],
    ['eq/bypass', true, 'neutral'],
    ['eq/bypass', false],
    ['eq/1/freq', 20],
    ['eq/1/type', 'bell'],
    ['eq/2/gain', 6],
    ['eq/2/q', 18],
    ['eq/1/gain', 0],
    ['eq/2/gain', 0, 'neutral'],
  ]
  for (const [name, value, neutral] of changes) {
    const start = host.left.length - 1
    host.set({ [`ch/a/${name}`]: value })
    await host.run(13)
    expect(largestStep(host.left.slice(start)), `${name} to ${value}`).toBeLessThan(0.02)
    if (neutral) await expectUntouched()
  }
})

test('the filters ring on after a clip, and come to exact rest without passing through denormals', async () => {
  const file = mixOf(['a', 'quiet'], { values: allFive('ch/a') })
  const [heard] = await renderOffline(file, { a: [noise(1000, 1)], quiet: [signal(RATE, () => 0)] })
  expect(peakOf(heard.subarray(1200, 1400))).toBeGreaterThan(1e-4)
  expect(peakOf(heard.subarray(RATE / 2))).toBe(0)
  expect(heard.filter((sample) => sample !== 0 && Math.abs(sample) < 2 ** -126)).toHaveLength(0)
})
