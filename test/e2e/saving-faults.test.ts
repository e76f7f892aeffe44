import { rmSync, statSync } from 'node:fs'
import { expect, test } from 'vitest'
import { writeLongStems } from '../support/memory.js'
import { largestError, noise, peakOf, RATE, sine, steady, wavBytes } from '../support/signals.ts'
import { button, dropFiles, savedMix, scratch, slider, useApp, valueAt, withMixer } from './page.ts'
import { choose, fileSizes, reload, rendered, saved, set, storedMixes, useProfile } from './profile.ts'

const open = useApp()
const SONG = [noise(RATE / 4, 1), noise(RATE / 4, 2)]

test('a browser killed amid edits and a copy comes back with the mix, its audio, and no half-written file', async () => {
  const { folder, paths } = scratch({
    'song.wav': SONG,
    'slow.wav': wavBytes([steady(64_000, 0.5)], { rate: 32000 }),
  })
  const profile = await useProfile()
  let page = await profile.openTab()
  await withMixer(page, (mixer) => mixer.play().then(mixer.pause))
  await dropFiles(page, paths)
  await saved(page)
  // Two originals, and the one that was resampled.
  await expect.poll(async () => (await fileSizes(page)).length).toBe(3)
  for (const path of paths) rmSync(path)
  await withMixer(page, (mixer) => mixer.rig({ 'transport/position': 1.5, 'transport/playing': true }))
  await expect.poll(() => valueAt(page, 'transport/playing')).toBe(false)
  expect(await page.getByRole('alert').allTextContents()).toEqual([])
  await set(page, 'ch/slow/mute', true)
  expect(await rendered(page, { range: { to: 0.25 } })).toEqual(SONG)
  const sizes = await fileSizes(page)

  // The stream of edits never pauses, so waiting for a lull would save none of it.
  await withMixer(page, (mixer) => {
    setInterval(() => mixer.set('ch/slow/gain', mixer.get('ch/slow/gain') - 0.001), 5)
  })
  const storedGain = async () => (await storedMixes(page))[0].mix.values['ch/slow/gain'] ?? 0
  await expect.poll(storedGain).toBeLessThan(-0.05)
  await dropFiles(page, writeLongStems(folder, { count: 1, seconds: 14_000, soundSeconds: 0 }))
  await expect.poll(async () => (await storedMixes(page))[0].mix.channels.length).toBe(3)
  await expect.poll(async () => (await fileSizes(page)).at(-1)).toBeGreaterThan(1e6)
  await page.getByRole('button', { name: /^Copying \d+%$/ }).waitFor()
  const leaving = () => !dispatchEvent(new Event('beforeunload', { cancelable: true }))
  expect(await page.evaluate(leaving)).toBe(true)
  const gain = await storedGain()

  page = await profile.crash()
  expect((await savedMix(page)).channels.map(({ id }) => id).sort()).toEqual(['slow', 'song', 'stem-1'])
  expect(await valueAt(page, 'ch/slow/gain')).toBeLessThanOrEqual(gain)
  await page.getByRole('alert').getByText('stem-1.wav').first().waitFor()
  expect(await rendered(page, { range: { to: 0.25 } })).toEqual(SONG)
  await expect.poll(() => fileSizes(page)).toEqual(sizes)
  await saved(page)
  expect(await page.evaluate(leaving)).toBe(false)
  await withMixer(page, (mixer) =>
    mixer.rig({ 'ch/slow/mute': false, 'ch/slow/gain': 0, 'ch/song/mute': true }),
  )
  expect((await rendered(page))[0][6000]).toBeCloseTo(0.5 * Math.SQRT1_2, 4)
})

test('takes are kept: a finished one, one whose worker dies, and one cut short by a killed browser', async ({
  skip,
}) => {
  const microphone = scratch({ 'mic.wav': [sine(RATE, 500, 0.25)] }, { bits: 16 }).paths[0]
  const profile = await useProfile({
    whole: true,
    args: ['--use-fake-device-for-media-stream', `--use-file-for-fake-audio-capture=${microphone}`],
  })
  const { product } = await (await profile.context.browser().newBrowserCDPSession()).send(
    'Browser.getVersion',
  )
  skip(product.startsWith('HeadlessChrome'), 'A headless shell has no microphone permission.')
  await profile.context.grantPermissions(['microphone'])
  let page = await profile.openTab()
  const clips = async () => (await savedMix(page)).channels[0].clips
  const bytes = async () => (await fileSizes(page)).reduce((sum, size) => sum + size, 0)
  async function record(seconds) {
    const before = await bytes()
    await button(page, 'Record').click()
    await expect.poll(bytes).toBeGreaterThan(before + 4 * RATE * seconds)
  }
  await choose(page, 'Menu', 'New input channel', 'Input 1 arm')
  await button(page, 'Close the input').waitFor()
  await record(0.5)
  await page.keyboard.press('r')
  await expect.poll(async () => (await clips()).at(-1)?.src).toBe('input-1-take-1.wav')
  await record(0.5)
  await page
    .workers()
    .findLast((worker) => /take\.worker/.test(worker.url()))
    .evaluate(() => void setTimeout(close))
  await expect.poll(async () => (await clips()).at(-1).src).toBe('input-1-take-2.wav')
  const before = await clips()
  await record(1)
  await expect.poll(async () => (await storedMixes(page))[0].takes.length).toBe(1)

  page = await profile.crash()
  await page.getByText('This take was interrupted').waitFor()
  const after = await clips()
  const cut = after.slice(before.length)
  expect(after.slice(0, before.length)).toEqual(before)
  expect(new Set(cut.map(({ src }) => src))).toEqual(new Set(['input-1-take-3.wav']))
  expect(cut.at(-1).from + cut.at(-1).length).toBeGreaterThan(1)
  const [left] = await rendered(page, {
    range: { from: Math.max(cut[0].at, before.at(-1).at + before.at(-1).length) },
  })
  expect(peakOf(left)).toBeCloseTo(0.25 * Math.SQRT1_2, 1)
  await saved(page)
  await reload(page)
  expect([await clips(), (await fileSizes(page)).length]).toEqual([after, 3])
})

test('full storage is said plainly; mixing and export go on, and saving does once there is room', async () => {
  const long = [noise(8 * RATE, 3), noise(8 * RATE, 4)]
  const { paths } = scratch({ 'long.wav': long })
  const profile = await useProfile()
  const page = await profile.openTab()
  const devtools = await profile.context.newCDPSession(page)
  const { origin } = new URL(profile.url)
  await devtools.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 1_000_000 })
  await dropFiles(page, paths)
  await page.getByText("long.wav could not be saved. The browser's storage is full.").waitFor()
  await button(page, 'Not saved').waitFor()
  expect(await fileSizes(page)).toEqual([])
  await set(page, 'ch/long/invert', true)
  expect(largestError((await rendered(page))[0], (frame) => -long[0][frame])).toBe(0)
  await choose(page, 'Menu', 'New mix')
  await button(page, 'Close it and go on').waitFor()
  await page.keyboard.press('Escape')

  await devtools.send('Storage.overrideQuotaForOrigin', { origin })
  await choose(page, 'Try again')
  await saved(page)
  await reload(page)
  expect([await valueAt(page, 'ch/long/invert'), await fileSizes(page)]).toEqual([
    true,
    [statSync(paths[0]).size],
  ])
})

test('with storage blocked, the page says so, and mixes and exports', async () => {
  const page = await open()
  await page.addInitScript(() => {
    const refusal = new DOMException('', 'SecurityError')
    StorageManager.prototype.getDirectory = () => Promise.reject(refusal)
    IDBFactory.prototype.open = () => {
      throw refusal
    }
  })
  await reload(page)
  await dropFiles(page, scratch({ 'song.wav': SONG }).paths)
  await slider(page, 'song level').waitFor()
  await button(page, 'Not saved').waitFor()
  await page.getByText("The browser's storage is unavailable").first().waitFor()
  expect(await rendered(page)).toEqual(SONG)
})
