import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { runCli } from '../support/app.js'
import { record } from '../support/recorder.js'
import { hasSharedData, sharedData } from '../support/shared-data.ts'
import { gainOf, largestError, noise, peakOf, RATE, readWav, sine, steady } from '../support/signals.ts'
import {
  button,
  downloaded,
  drag,
  dropFiles,
  exportWav,
  savedMix,
  scratch,
  slider,
  useApp,
  valueAt,
  withMixer,
} from './page.ts'

const open = useApp()

test('drop, play, drag an LTP both ways and a GCA down and back: heard, exported and rendered are the same', async () => {
  const frames = 40_000
  const [kick, snare, left, right] = [1, 2, 3, 4].map((seed) => noise(frames, seed, 0.2))
  const { folder, paths } = scratch({ 'kick.wav': [kick], 'snare.wav': [snare], 'keys.wav': [left, right] })
  const page = await open()
  await dropFiles(page, paths)
  await button(page, 'Loop').click()
  await slider(page, 'kick level').waitFor()
  await page.keyboard.press('Space')
  await expect.poll(() => page.getByRole('timer').textContent()).not.toBe('00:00.000')
  await expect
    .poll(async () =>
      Number(await page.getByRole('meter', { name: 'kick meter' }).getAttribute('aria-valuenow')),
    )
    .toBeGreaterThan(-20)

  await drag(page, slider(page, 'kick level'), [[0, 50]])
  await page.keyboard.down('Alt')
  await drag(page, slider(page, 'kick level'), [[60, 0]])
  await page.keyboard.up('Alt')
  const [level, pan] = [await valueAt(page, 'ch/kick/level'), await valueAt(page, 'ch/kick/pan')]
  expect(level).toBeLessThan(-5)
  expect(pan).toBeGreaterThan(20)

  for (const name of ['kick', 'snare']) await page.getByRole('checkbox', { name: `Select ${name}` }).check()
  await button(page, 'Gang').click()
  const shown = async (name) => Number(await slider(page, `${name} level`).getAttribute('aria-valuenow'))
  const seen = []
  await drag(
    page,
    slider(page, 'Gang 1 GCA level'),
    [
      [0, 290],
      [0, 20],
    ],
    async () => seen.push([await shown('kick'), await shown('snare')]),
  )
  const offset = await valueAt(page, 'gang/gang-1/offset')
  expect(seen[0]).toEqual([-144, -144])
  expect(offset).toBeGreaterThan(-144)
  expect(seen[1][0] - seen[1][1]).toBeCloseTo(level, 4)

  // The whole mix fits in the read-ahead, so a busy machine cannot make the disk late.
  await button(page, 'Loop').click()
  await button(page, 'Stop').click()
  await page.evaluate(`window.record = ${record}`)
  const heard = await withMixer(
    page,
    async (mixer, count) =>
      JSON.stringify(await (await window.record(mixer.output)).capture(count, () => mixer.play())),
    frames,
  ).then(JSON.parse)

  const exported = await exportWav(page, '32-bit float')
  const theta = (((pan + 100) / 200) * Math.PI) / 2
  for (const [side, law] of [Math.cos, Math.sin].entries()) {
    const expected = (frame) =>
      kick[frame] * gainOf(level + offset) * law(theta) +
      snare[frame] * gainOf(offset) * Math.SQRT1_2 +
      [left, right][side][frame]
    expect(largestError(exported.planes[side], expected)).toBeLessThan(1e-6)
    expect(largestError(exported.planes[side], (frame) => heard[side][frame])).toBe(0)
  }

  await page.keyboard.press('Escape')
  const dithered = await exportWav(page, '16-bit')
  await page.keyboard.press('Escape')
  await button(page, 'Menu').click()
  writeFileSync(
    join(folder, 'mix.json'),
    (await downloaded(page, () => button(page, 'Save the mix file').click())).bytes,
  )
  for (const [bits, { bytes }] of [
    ['32f', exported],
    ['16', dithered],
  ]) {
    expect(runCli(['render', 'mix.json', '-o', 'out.wav', '--bits', bits], { cwd: folder }).status).toBe(0)
    expect(readFileSync(join(folder, 'out.wav')).equals(bytes)).toBe(true)
  }
})

test.skipIf(!hasSharedData)(
  'five real MP3 stems load, export at their stated length and level, and render the same',
  async () => {
    const { files } = JSON.parse(readFileSync(sharedData('stems/manifest.json'), 'utf8')).sets[0]
    const page = await open()
    await dropFiles(
      page,
      files.map(({ file }) => sharedData(`stems/mdn-multi-track/${file}`)),
    )
    await button(page, 'clav solo').click()
    const { rate, planes } = await exportWav(page, '32-bit float')
    const { folder } = scratch()
    runCli(['render', sharedData('stems/mdn-multi-track/clav.mp3'), '-o', 'out.wav', '--bits', '32f'], {
      cwd: folder,
    })
    const rendered = readWav(readFileSync(join(folder, 'out.wav'))).planes[1]
    expect(largestError(planes[1], (frame) => rendered[frame])).toBe(0)
    const clav = files.find(({ file }) => file === 'clav.mp3')
    expect([(await savedMix(page)).channels.length, rate, planes[0].length]).toEqual([5, 44100, clav.frames])
    const rms = Math.sqrt(planes[1].reduce((sum, sample) => sum + sample * sample, 0) / clav.frames)
    expect(Math.abs(20 * Math.log10(rms / clav.rms[1]))).toBeLessThan(0.1)
  },
)

test('an export that clips says by how much, and offers to lower the master', async () => {
  const page = await open({ args: scratch({ 'loud.wav': [steady(RATE, 1.5), steady(RATE, 0)] }).paths })
  await exportWav(page, '24-bit')
  // 20 log 1.5 = 3.52
  expect(await page.getByRole('alert').textContent()).toContain('clips by 3.6 dB')
  const { bytes } = await downloaded(page, () => button(page, 'Lower the master and export again').click())
  expect(peakOf(readWav(bytes).planes[0])).toBeCloseTo(1.5 * gainOf(-3.6), 6)
  expect(await page.getByRole('alert').count()).toBe(0)
})

test('a normalised export that clips offers to limit its peaks', async () => {
  const peaky = sine(RATE, 1000, 0.01).fill(1, RATE / 2, RATE / 2 + 1)
  const page = await open({ args: scratch({ 'peaky.wav': [peaky, peaky] }).paths })
  await button(page, 'Export').click()
  await page.getByRole('checkbox', { name: /^Normalise to/ }).check()
  await downloaded(page, () => button(page, 'Export WAV').click())
  expect(await page.getByRole('alert').textContent()).toContain('clips by')
  const { bytes } = await downloaded(page, () => button(page, 'Limit the peaks and export again').click())
  const peak = peakOf(readWav(bytes).planes[0])
  expect(peak).toBeGreaterThan(gainOf(-6))
  expect(peak).toBeLessThan(gainOf(-0.9))
  await expect.poll(() => page.getByRole('alert').count()).toBe(0)
})

test('the empty page offers a demo that is ganged, panned and in view, and plays', async () => {
  const page = await open()
  await button(page, 'Try the demo').click()
  await slider(page, 'Drums GCA level').waitFor()
  const { channels, values } = await savedMix(page)
  expect(channels.length).toBeGreaterThanOrEqual(8)
  expect(Object.keys(values).filter((address) => address.endsWith('/pan')).length).toBeGreaterThan(2)
  expect(await page.locator('.strips').evaluate((row) => row.scrollWidth - row.clientWidth)).toBe(0)
  expect(await page.evaluate(() => document.documentElement.scrollHeight)).toBe(900)

  await slider(page, 'Playhead').click()
  await page.keyboard.press('Space')
  await expect
    .poll(async () =>
      Number(await page.getByRole('meter', { name: 'Master meter' }).getAttribute('aria-valuenow')),
    )
    .toBeGreaterThan(-12)
})
