import { expect, test } from 'vitest'
import { snare } from '../../../src/console/demo/drums.ts'
import { renderDemo } from '../../../src/console/demo/render-demo.ts'
import { renderStem } from '../../../src/console/demo/render-stem.ts'
import { notesOf, STEP_SECONDS } from '../../../src/console/demo/score.ts'

const RATE = 48000

async function readWav24(file) {
  const bytes = Buffer.from(await file.arrayBuffer())
  const format = bytes.indexOf('fmt ') + 8
  const data = bytes.indexOf('data') + 8
  expect([bytes.readUInt32LE(format + 4), bytes.readUInt16LE(format + 14)]).toEqual([RATE, 24])
  const channels = bytes.readUInt16LE(format + 2)
  return Array.from({ length: channels }, (_, channel) => {
    const plane = new Float32Array(bytes.readUInt32LE(data - 4) / 3 / channels)
    for (let i = 0; i < plane.length; i++)
      plane[i] = bytes.readIntLE(data + 3 * (i * channels + channel), 3) / 2 ** 23
    return plane
  })
}

const peakDb = (plane) => 20 * Math.log10(plane.reduce((peak, x) => Math.max(peak, Math.abs(x)), 0))
const songFrames = () => Math.max(...stems.map(({ start, planes }) => start + planes[0].length))

/** The strength of one frequency in a Hann-windowed stretch. */
function strength(samples, hz) {
  let re = 0
  let im = 0
  for (let i = 0; i < samples.length; i++) {
    const x = samples[i] * Math.sin((Math.PI * i) / samples.length) ** 2
    re += x * Math.cos((2 * Math.PI * hz * i) / RATE)
    im += x * Math.sin((2 * Math.PI * hz * i) / RATE)
  }
  return Math.hypot(re, im)
}

const { mix, files } = renderDemo(() => {})
const stems = await Promise.all(
  mix.channels.map(async ({ id, clips: [{ src, at }] }) => ({
    id,
    start: Math.round(at * RATE),
    planes: await readWav24(files.find(({ name }) => name === src)),
  })),
)

test('the demo is ten stems, about a minute long, with gangs of its own channels', () => {
  expect(stems).toHaveLength(10)
  expect(songFrames() / RATE).toBeGreaterThan(55)
  expect(songFrames() / RATE).toBeLessThan(70)
  expect(mix.gangs.map(({ name }) => name)).toEqual(['Drums', 'Synths'])
  expect(stems.map(({ id }) => id)).toEqual(
    expect.arrayContaining(mix.gangs.flatMap(({ members }) => members)),
  )
})

test('summed by the gain and pan laws, the mix peaks just under full scale and ends in silence', () => {
  for (const side of [0, 1]) {
    const sum = new Float32Array(songFrames())
    for (const { id, start, planes } of stems) {
      const towards = ((mix.values[`ch/${id}/pan`] ?? 0) / 100) * (side === 0 ? -1 : 1)
      const angle = planes.length === 1 ? (1 - towards) / 4 : Math.min(towards, 0) / 2
      const gain = 10 ** ((mix.values[`ch/${id}/gain`] ?? 0) / 20) * Math.cos(angle * Math.PI)
      const plane = planes[side] ?? planes[0]
      for (let i = 0; i < plane.length; i++) sum[start + i] += gain * plane[i]
    }
    expect(peakDb(sum)).toBeLessThan(-1)
    expect(peakDb(sum)).toBeGreaterThan(-3)
    expect(peakDb(sum.subarray(-RATE / 4))).toBeLessThan(-70)
  }
})

test('every stem starts and ends at rest, and carries no DC', () => {
  for (const { id, planes } of stems) {
    for (const plane of planes) {
      expect(peakDb([plane[0], plane.at(-1)]), id).toBeLessThan(-90)
      expect(peakDb([plane.reduce((sum, x) => sum + x) / plane.length]), id).toBeLessThan(-70)
    }
  }
})

test.each(['bass', 'lead'])('the %s sounds the pitches of the score, not their neighbours', (part) => {
  const { start, planes } = stems.find(({ id }) => id === part)
  const notes = notesOf(part).filter(({ steps }) => steps >= 2)
  expect(notes.length).toBeGreaterThan(50)
  for (const { step, pitch } of notes) {
    const from = Math.round(step * STEP_SECONDS * RATE) - start
    const samples = planes[0].subarray(from, from + 2 * STEP_SECONDS * RATE)
    const [flat, written, sharp] = [-1, 0, 1].map((off) =>
      strength(samples, 440 * 2 ** ((pitch + off - 69) / 12)),
    )
    expect(written, `step ${step}`).toBeGreaterThan(Math.max(flat, sharp))
  }
})

test('each long note of the melody belongs to the chord under it', () => {
  const long = notesOf('lead').filter(({ steps }) => steps >= 4)
  const pad = notesOf('pad')
  expect(long.length).toBeGreaterThan(20)
  for (const note of long) {
    const sounding = pad.filter(({ step, steps }) => step <= note.step && note.step < step + steps)
    expect(
      sounding.map(({ pitch }) => pitch % 12),
      `step ${note.step}`,
    ).toContain(note.pitch % 12)
  }
})

test('a stem made of noise comes out the same every time', () => {
  const render = () => Buffer.from(renderStem('snare', snare).planes[0].buffer)
  expect(render().equals(render())).toBe(true)
})
