import { expect, test } from 'vitest'
import { PinkNoise } from '../../../worklets/dsp/pink-noise.ts'
import { openLive } from '../../support/live-session.ts'
import { gainOf, largestStep, mixOf, peakOf, RATE } from '../../support/signals.ts'

const powerOf = (samples) => samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length
const dbOf = (power) => 10 * Math.log10(power)

/** The mean of a Hann-windowed DFT's power at one frequency, over successive frames. */
function densityAt(samples, turnsPerFrame) {
  const size = Math.round(4 / turnsPerFrame / 2) * 2 + 64
  const window = (at) => Math.sin((Math.PI * at) / size) ** 2
  const [cos, sin] = [Math.cos, Math.sin].map((wave) =>
    Float64Array.from({ length: size }, (_, at) => window(at) * wave(2 * Math.PI * turnsPerFrame * at)),
  )
  let [sum, count] = [0, 0]
  for (let start = 0; start + size <= samples.length; start += size, count++) {
    let [real, imaginary] = [0, 0]
    for (let at = 0; at < size; at++) {
      real += samples[start + at] * cos[at]
      imaginary += samples[start + at] * sin[at]
    }
    sum += real ** 2 + imaginary ** 2
  }
  return sum / count / size
}

test('the sine has its level and frequency whatever the master does, and shows on the master’s meters', async () => {
  const { host, set, session } = openLive(
    mixOf([], { values: { 'master/gain': -30, 'master/limiter/on': true } }),
  )
  set({ 'generator/on': true, 'generator/level': -0.5, 'generator/freq': 750 })
  await host.run(10)
  // An edit makes a new plan, which must not switch it off.
  session.edit((mix) => ({ ...mix, loop: { from: 0, to: 1 } }), 'api')
  const heard = await host.run(375)
  expect(dbOf(2 * powerOf(heard))).toBeCloseTo(-0.5, 3)
  expect(heard.filter((sample, frame) => sample >= 1e-6 && (heard.at(frame - 1) ?? 0) < 1e-6)).toHaveLength(
    750,
  )
  expect(host.right).toEqual(host.left)
  expect(host.report().peaks.slice(0, 2)).toEqual([0, 1].map(() => expect.closeTo(gainOf(-0.5), 2)))
})

test('switching it, or changing its level, frequency or layout, makes no click', async () => {
  const { host, set } = openLive(mixOf([]))
  set({ 'generator/level': -6, 'generator/freq': 100 })
  for (const change of [
    { 'generator/on': true },
    { 'generator/freq': 130 },
    { 'master/layout': '5.1' },
    { 'generator/level': -20 },
    { 'generator/level': -6 },
    { 'generator/on': false },
  ]) {
    set(change)
    await host.run(23)
  }
  expect(peakOf(host.left)).toBeCloseTo(gainOf(-6), 3)
  expect(largestStep(host.left)).toBeLessThan(0.02)
  expect(peakOf(await host.run(4))).toBe(0)
})

test.each([44_100, 96_000])('at %i Hz, pink noise has a sine’s RMS, and falls 3 dB an octave', (rate) => {
  const samples = new Float32Array(40 * rate)
  new PinkNoise(rate).fill(samples, 0, samples.length)
  expect(Math.abs(dbOf(2 * powerOf(samples)))).toBeLessThan(0.1)
  const levels = [63, 125, 250, 500, 1000, 2000, 4000, 8000, 16_000].map((hertz) =>
    dbOf(hertz * densityAt(samples, hertz / rate)),
  )
  expect(Math.max(...levels) - Math.min(...levels)).toBeLessThan(1.5)
})

test('the walk sounds one speaker at a time, clockwise and then the LFE, and names it', () => {
  const { host, set } = openLive(mixOf([], { layout: '5.1' }), {}, 6)
  set({ 'generator/on': true, 'generator/signal': 'walk' })
  const [L, R, C, LFE, Ls, Rs] = [0, 1, 2, 3, 4, 5]
  let power = 0
  for (const speaker of [L, C, R, Rs, Ls, LFE, L]) {
    const sounded = new Set()
    for (let block = 0; block < (2 * RATE) / 128; block++) {
      host.engine.render()
      for (const [index, plane] of host.engine.outputs.entries()) if (plane[64]) sounded.add(index)
      if (block === 100) expect(host.report().walkSpeaker).toBe(speaker)
      if (block >= 50 && block < 550) power += powerOf(host.engine.outputs[speaker]) / (7 * 500)
    }
    expect([...sounded]).toEqual([speaker])
  }
  expect(Math.abs(dbOf(2 * power) + 18)).toBeLessThan(0.2)
})
