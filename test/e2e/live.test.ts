import { expect, onTestFinished, test } from 'vitest'
import { launchBrowser, newPage } from '../support/app.js'
import { record } from '../support/recorder.js'
import { largestError, noise, peakOf, RATE, readWav, sine, steady } from '../support/signals.ts'
import { button, downloaded, fromMenu, savedMix, scratch, serving, valueAt, withMixer } from './page.ts'

async function chooseFiles(page, name, files) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, name).click()])
  await chooser.setFiles(files)
}

/** The share of a signal's blocks in which it is a steady sine of this frequency and amplitude. */
function shareOfSine(samples, hertz, amplitude) {
  const step = (2 * Math.PI * hertz) / RATE
  const fits = []
  for (let at = 0; at + 480 <= samples.length; at += 480) {
    const block = samples.subarray(at, at + 480)
    const [cos, sin] = [Math.cos, Math.sin].map(
      (wave) => block.reduce((sum, sample, frame) => sum + sample * wave(step * frame), 0) / 240,
    )
    fits.push(Math.abs(Math.hypot(cos, sin) / amplitude - 1) < 0.02)
  }
  return fits.filter(Boolean).length / fits.length
}

test('a microphone is refused, recorded and lost; a pad is fired by its key; a file is auditioned', async ({
  skip,
}) => {
  const hit = noise(4800, 1)
  const song = noise(RATE / 2, 2)
  const microphone = scratch({ 'mic.wav': [sine(RATE, 500, 0.25), sine(RATE, 1000, 0.5)] }, { bits: 16 })
  const { paths } = scratch({
    'horn.wav': [hit, hit],
    'long.wav': [steady(31 * RATE, 0)],
    'song.wav': [song, song],
    'junk.wav': 'not audio',
  })
  const browser = await launchBrowser(
    ['--use-fake-device-for-media-stream', `--use-file-for-fake-audio-capture=${microphone.paths[0]}`],
    { whole: true },
  )
  onTestFinished(() => browser.close())
  const { product } = await (await browser.newBrowserCDPSession()).send('Browser.getVersion')
  skip(product.startsWith('HeadlessChrome'), 'A headless shell has no microphone permission.')
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 } })
  const page = await newPage(context)
  const errors = []
  page.on('pageerror', (error) => errors.push(error))
  page.on('filechooser', () => {})
  const says = (text) => page.getByText(text).first().waitFor()
  const clips = async () => (await savedMix(page)).channels[0].clips
  const rollsPast = (seconds) =>
    expect.poll(() => valueAt(page, 'transport/position')).toBeGreaterThan(seconds)
  // Granting nothing refuses everything.
  await context.grantPermissions([])
  await page.goto(await serving())

  await fromMenu(page, 'New input channel')
  await says('Permission to use the microphone was refused')
  await page.keyboard.press('r')
  await says('No channel is armed')

  await context.grantPermissions(['microphone'])
  await button(page, 'Input 1 arm').click()
  await button(page, 'Close the input').waitFor()
  await page.getByLabel('Input 1 source').selectOption('Stereo 1–2')
  await withMixer(page, (mixer) => mixer.set('input/offset', 100))
  await button(page, 'Record').click()
  await rollsPast(1.5)
  await page.keyboard.press('r')
  await expect.poll(clips).not.toEqual([])
  const [clip] = await clips()
  expect(clip).toMatchObject({ src: 'input-1-take-1.wav', at: 0 })
  expect(clip.from).toBeGreaterThan(0.1)
  const take = readWav((await downloaded(page, () => button(page, 'Save input-1-take-1.wav').click())).bytes)
  expect(take.planes[0].length).toBeGreaterThan(1.5 * RATE)
  // A busy machine makes the fake device drop blocks. Noise suppression or automatic gain would spoil them all.
  expect(shareOfSine(take.planes[0], 500, 0.25)).toBeGreaterThan(0.25)
  expect(shareOfSine(take.planes[1], 1000, 0.5)).toBeGreaterThan(0.25)
  await page.keyboard.press('Control+z')
  expect([await clips(), await valueAt(page, 'input/offset')]).toEqual([[], 100])

  await button(page, 'Input 1 monitor').click()
  await page.keyboard.press('r')
  await rollsPast(0.5)
  await context.clearPermissions()
  await context.grantPermissions([])
  await says('The device was unplugged, or its permission withdrawn')
  await expect.poll(async () => (await clips())[0]?.src).toBe('input-1-take-2.wav')
  expect(await valueAt(page, 'transport/recording')).toBe(false)
  expect(await valueAt(page, 'ch/input-1/monitor')).toBe(false)

  const output = await page.evaluateHandle(() => document.querySelector('gangway-mixer').mixer.output)
  const recorder = await output.evaluateHandle(record)
  /** The first frames that sound after an action, on the left. */
  async function heardAfter(action, frames) {
    const capturing = await recorder.evaluateHandle(
      (it, count) =>
        new Promise((ready) => {
          const heard = it.capture(count, () => ready({ heard }))
        }),
      frames,
    )
    await action()
    return (await capturing.evaluate(({ heard }) => heard))[0]
  }
  await fromMenu(page, 'Pads')
  await chooseFiles(page, 'Add pads…', paths.slice(0, 2))
  await says('It lasts 31 s, but a pad holds at most 30 s.')
  expect((await savedMix(page)).pads).toEqual([
    { id: 'horn', name: 'horn', src: 'horn.wav', channel: 'pads', key: 'Q' },
  ])
  const fired = await heardAfter(() => page.keyboard.press('q'), 5000)
  expect(largestError(fired, (frame) => hit[frame] ?? 0)).toBe(0)

  await fromMenu(page, 'Audition files…')
  await chooseFiles(page, 'Choose files…', paths.slice(2))
  const previewed = await heardAfter(() => button(page, 'Play song.wav').click(), 4096)
  expect(largestError(previewed, (frame) => song[frame])).toBe(0)
  await button(page, 'Play song.wav').waitFor()
  await button(page, 'Play junk.wav').click()
  await page.getByRole('dialog').getByRole('alert').waitFor()
  await button(page, 'Add song.wav').click()
  await expect.poll(async () => (await savedMix(page)).channels.at(-1).id).toBe('song')
  await button(page, 'Close').click()

  await fromMenu(page, 'Layout and monitoring…')
  expect(peakOf(await heardAfter(() => button(page, 'Sine').click(), 4096))).toBeCloseTo(10 ** (-18 / 20), 3)
  await button(page, 'Walk round').click()
  await says(/Generator on: Pink noise at −18.0 dBFS on [LR] /)
  await button(page, 'Close').click()
  await button(page, 'Turn it off').click()
  expect([await valueAt(page, 'generator/on'), errors]).toEqual([false, []])
})
