import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ffmpeg, hasFfmpeg } from '../media/support/ffmpeg.ts'
import { runCli } from '../support/app.js'
import { record } from '../support/recorder.js'
import { largestError, mixOf, noise, peakOf, RATE, readWav, sine, steady } from '../support/signals.ts'
import {
  button,
  downloaded,
  drag,
  dropFiles,
  savedMix,
  scratch,
  slider,
  useApp,
  valueAt,
  withMixer,
} from './page.ts'

const open = useApp()
const read = (folder, name) => readWav(readFileSync(join(folder, name)))

async function exportAs(page, ...choices) {
  await button(page, 'Export').click()
  for (const name of choices) await page.getByRole('radio', { name }).check()
  const { bytes } = await downloaded(page, () => button(page, 'Export WAV').click())
  await page.keyboard.press('Escape')
  return { bytes, ...readWav(bytes) }
}

async function chooseOutput(page, layout, mode = /^Speakers/) {
  await button(page, /^Output: /).click()
  await button(page, layout).click()
  await page.getByRole('radio', { name: mode }).check()
  await page.keyboard.press('Escape')
}

test('7.1.4 on a two-channel device is an announced downmix, and the export keeps its 12 channels', async () => {
  const page = await open({ args: scratch({ 'a.wav': [steady(RATE, 0.5)] }).paths })
  await button(page, 'Loop').click()
  await button(page, 'Play').click()
  await withMixer(page, (mixer) =>
    mixer.rig({ 'ch/a/spatial': true, 'ch/a/azimuth': -135, 'ch/a/elevation': 30 }),
  )
  await chooseOutput(page, '7.1.4')
  await button(page, 'Output: 7.1.4 · Downmix').waitFor()
  await expect
    .poll(() => page.locator('[data-speaker=Rtb] i').evaluate((glow) => Number(glow.style.opacity)))
    .toBeGreaterThan(0.8)
  expect(await valueAt(page, 'transport/playing')).toBe(true)
  await button(page, 'Stop').click()
  const { planes, bytes } = await exportAs(page)
  expect(planes.map(([sample]) => sample)).toEqual([...Array(11).fill(0), 0.5])
  expect(bytes.readUInt32LE(bytes.indexOf('fmt ') + 28)).toBe(0x2d63f)
})

test.skipIf(!hasFfmpeg)('each tone of a 5.1 file reaches its own speaker, in every format', async () => {
  const hertz = [400, 600, 800, 60, 1000, 1200]
  const { folder } = scratch({ 'plain.wav': hertz.map((each) => sine(RATE, each, 0.25)) }, { bits: 24 })
  const page = await open()
  await chooseOutput(page, '5.1')
  const formats = { wav: 'pcm_s24le', flac: 'flac', ogg: 'libvorbis -q:a 9', opus: 'libopus', m4a: 'aac' }
  const outputs = Object.entries(formats).flatMap(([extension, codec]) => [
    '-c:a',
    ...codec.split(' '),
    join(folder, `six.${extension}`),
  ])
  ffmpeg('-channel_layout', '5.1', '-i', join(folder, 'plain.wav'), ...outputs)
  for (const extension of Object.keys(formats)) {
    await dropFiles(page, [join(folder, `six.${extension}`)])
    await slider(page, 'six GCA level').waitFor()
    const { planes } = await exportAs(page)
    for (const [speaker, plane] of planes.entries()) {
      const tone = sine(RATE, hertz[speaker], 0.25)
      const exact = extension === 'wav' || extension === 'flac'
      expect(
        largestError(plane.subarray(5000, 40_000), (frame) => tone[5000 + frame]),
        `${extension} ${speaker}`,
      ).toBeLessThan(exact ? 1e-7 : 0.1)
    }
    await button(page, 'Undo').click()
  }
})

test.skipIf(!hasFfmpeg).each(['5.1', '5.1(side)', '7.1'])(
  'a %s file in a mix of that layout comes out unchanged',
  (layout) => {
    const { folder } = scratch(
      { 'plain.wav': Array.from({ length: layout === '7.1' ? 8 : 6 }, (_, seed) => noise(3000, seed + 1)) },
      { bits: 24 },
    )
    ffmpeg(
      '-channel_layout',
      layout,
      '-i',
      join(folder, 'plain.wav'),
      '-c:a',
      'pcm_s24le',
      join(folder, 'in.wav'),
    )
    runCli(['render', 'in.wav', '-o', 'out.wav', '--layout', layout.slice(0, 3)], { cwd: folder })
    expect(read(folder, 'out.wav').data.equals(read(folder, 'plain.wav').data)).toBe(true)
  },
)

test('a file with no layout becomes plain mono channels under one GCA', async () => {
  const page = await open({ args: scratch({ 'poly.wav': [1, 2, 3].map((seed) => noise(99, seed)) }).paths })
  expect(await savedMix(page)).toMatchObject({ gangs: [{ members: ['poly-1', 'poly-2', 'poly-3'] }] })
  expect((await savedMix(page)).values).toEqual({})
})

test('both views of the stage edit the same position, and the height has a knob', async () => {
  const page = await open({ args: scratch({ 'a.wav': [steady(99, 0.5)] }).paths })
  await button(page, 'Stage').click()
  await button(page, 'Place them all').click()
  const cap = page.locator('.stage .gw-source-cap')
  await page.keyboard.down('Alt')
  await drag(page, cap, [
    [-70, 10],
    [-90, 75],
  ])
  await page.keyboard.up('Alt')
  const azimuth = await valueAt(page, 'ch/a/azimuth')
  expect(Math.abs(azimuth - 85)).toBeLessThan(25)

  await button(page, 'MDP').click()
  await drag(page, cap, [[0, -25]])
  expect(await valueAt(page, 'ch/a/azimuth')).toBeLessThan(azimuth - 5)
  await drag(page, slider(page, 'a source elevation'), [[0, -50]])
  expect(await valueAt(page, 'ch/a/elevation')).toBeGreaterThan(30)
  for (let step = 0; step < 2; step++) await button(page, 'Undo').click()
  expect(await valueAt(page, 'ch/a/azimuth')).toBe(azimuth)
})

test('binaural is the same live, exported and rendered', async () => {
  const mix = mixOf(['a'], {
    values: { 'ch/a/spatial': true, 'monitor/mode': 'binaural' },
    automation: {
      'ch/a/azimuth': [
        [0, 20],
        [0.5, 150],
      ],
    },
  })
  const { folder, paths } = scratch({ 'mix.json': mix, 'a.wav': [noise(30_000, 1, 0.1)] })
  const page = await open({ args: [paths[0]] })
  await button(page, 'Play').click()
  await expect.poll(() => valueAt(page, 'transport/position')).toBe(30_000 / RATE)
  await page.evaluate(`window.record = ${record}`)
  const heard = await withMixer(page, async (mixer) =>
    JSON.stringify(await (await window.record(mixer.output)).capture(29_000, () => mixer.play())),
  ).then(JSON.parse)
  const { planes, bytes } = await exportAs(page, /^Binaural/, /^32-bit/)
  const first = planes[0].findIndex((sample, frame) => sample !== 0 || planes[1][frame] !== 0)
  for (const side of [0, 1]) expect(largestError(heard[side], (frame) => planes[side][first + frame])).toBe(0)
  expect(peakOf(planes[0])).toBeGreaterThan(1.5 * peakOf(planes[1]))
  runCli(['render', 'mix.json', '-o', 'out.wav', '--binaural', '--bits', '32f'], { cwd: folder })
  expect(readFileSync(join(folder, 'out.wav')).equals(bytes)).toBe(true)
})

test('the master reads a −23 dBFS tone as −23 LUFS, and resets', async () => {
  const tone = sine(30 * RATE, 1000, 10 ** (-23 / 20))
  const page = await open({ args: scratch({ 'a.wav': [tone, tone] }).paths })
  const figures = () => page.locator('.loudness dd').allTextContents()
  await button(page, 'Play').click()
  await expect.poll(async () => (await figures()).slice(1, 3)).toEqual(['−23.0', '−23.0'])
  await button(page, 'Reset loudness').click()
  await expect.poll(async () => (await figures())[0]).toBe('−23.0')
  await button(page, 'Pause').click()
  await expect.poll(async () => (await figures())[1]).toBe('–')
  await button(page, 'Reset loudness').click()
  await expect.poll(async () => (await figures())[0]).toBe('–')
})

test('normalising brings a tone to the level that its loudness calls for', () => {
  const tone = sine(2 * RATE, 1000, 0.01)
  const { folder } = scratch({ 'a.wav': [tone, tone] })
  const { stderr } = runCli(['render', 'a.wav', '-o', 'out.wav', '--lufs', '-14'], { cwd: folder })
  expect(Math.abs(20 * Math.log10(peakOf(read(folder, 'out.wav').planes[0])) + 14)).toBeLessThan(0.1)
  expect(stderr).toContain('-14.0 LUFS')
  expect(
    runCli(['render', 'a.wav', '-o', 'out.wav', '--adm', '--bits', '32f'], { cwd: folder }),
  ).toMatchObject({ status: 2 })
})

test('the 3D demo is binaural, moves its sources, and does not clip', async () => {
  const page = await open()
  await button(page, '3D demo, for headphones').click()
  await button(page, 'Output: 7.1.4 · Binaural').waitFor()
  const before = await valueAt(page, 'ch/arp/azimuth')
  await slider(page, 'Playhead').click()
  expect(await valueAt(page, 'ch/arp/azimuth')).not.toBe(before)
  const peak = Math.max(...(await exportAs(page, /^Binaural/, /^32-bit/)).planes.map(peakOf))
  expect(peak).toBeGreaterThan(0.5)
  expect(peak).toBeLessThan(1)
})
