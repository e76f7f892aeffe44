import { expect, test } from 'vitest'
import { mixOf, RATE, sine, steady } from '../support/signals.ts'
import { button, drag, dropFiles, savedMix, scratch, slider, useApp, valueAt, withMixer } from './page.ts'

const open = useApp()
const stems = () =>
  scratch(Object.fromEntries(['a', 'b', 'c'].map((id) => [`${id}.wav`, [sine(RATE, 100, 0.1)]]))).paths
const oneMinute = () => scratch({ 'a.wav': [steady(60 * RATE, 0.1)] }, { bits: 16 }).paths
const order = async (page) => (await savedMix(page)).channels.map(({ id }) => id).join('')
const plate = (page, name) =>
  page.getByRole('group', { name, exact: true }).getByRole('button', { name, exact: true })

test('the picker adds files; one that is not audio is named, and the rest load', async () => {
  const { paths } = scratch({ 'good.wav': [steady(100, 0.1)], '<img src=x>.mp3': 'a shopping list' })
  const page = await open()
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    button(page, 'Choose files').click(),
  ])
  await chooser.setFiles(paths)
  await slider(page, 'good level').waitFor()
  expect(await page.getByRole('alert').textContent()).toMatch(/^<img src=x>\.mp3 .*WAV/)
})

test('a dropped folder loads in natural order, in spite of a stray JSON file', async () => {
  const audio = [steady(100, 0.1)]
  const { folder } = scratch({
    'song/10.wav': audio,
    'song/2.wav': audio,
    'song/._2.wav': 'x',
    'song/notes.json': {},
  })
  const page = await open()
  await dropFiles(page, [`${folder}/song`])
  await expect.poll(() => order(page)).toBe('210')
  expect(await page.getByRole('alert').count()).toBe(0)
})

test('strips are renamed, coloured, reordered and removed, and undo takes each step back', async () => {
  const page = await open({ args: stems() })
  const start = await savedMix(page)
  await plate(page, 'a').dblclick()
  await page.keyboard.type('<b>Lead</b> vocal\n')
  await button(page, 'Colour').click()
  await button(page, 'Mint').click()
  expect((await savedMix(page)).channels[0]).toMatchObject({
    id: 'a',
    name: '<b>Lead</b> vocal',
    color: '#45d6ad',
  })

  await drag(page, plate(page, '<b>Lead</b> vocal'), [[240, 0]])
  expect(await order(page)).toBe('bca')
  await button(page, 'Move left').click()
  expect(await order(page)).toBe('bac')
  await button(page, 'Remove').click()
  expect(await order(page)).toBe('bc')

  for (let step = 0; step < 5; step++) await page.keyboard.press('ControlOrMeta+z')
  expect(await savedMix(page)).toEqual(start)
  await page.keyboard.press('ControlOrMeta+Shift+z')
  await plate(page, '<b>Lead</b> vocal').waitFor()
})

test('a drag is one undo step, and Space plays even after a click on Mute', async () => {
  const page = await open({ args: stems() })
  await button(page, 'Loop').click()
  await drag(page, slider(page, 'a level'), [
    [0, 30],
    [0, 80],
  ])
  await button(page, 'b mute').click()
  await page.keyboard.press('Space')
  expect([await valueAt(page, 'transport/playing'), await valueAt(page, 'ch/b/mute')]).toEqual([true, true])
  await page.keyboard.press('Space')
  for (let step = 0; step < 2; step++) await button(page, 'Undo').click()
  expect((await savedMix(page)).values).toEqual({})
})

test('in the micro view, a bar moves its own member alone', async () => {
  const page = await open({ args: stems() })
  await page.keyboard.press('ControlOrMeta+a')
  await page.keyboard.press('g')
  await button(page, 'Micro').click()
  await drag(page, slider(page, 'b in Gang 1'), [[0, 60]])
  const { values } = await savedMix(page)
  expect(Object.keys(values)).toEqual(['ch/b/gain'])
  expect(Number(await slider(page, 'b level').getAttribute('aria-valuenow'))).toBeCloseTo(
    values['ch/b/gain'],
    4,
  )
})

test('a click on a lane seeks there, and the waveform is drawn where the sound is', async () => {
  const burst = steady(10 * RATE, 0).fill(0.9, 7 * RATE, 8 * RATE)
  const page = await open({ args: scratch({ 'a.wav': [burst] }).paths })
  const clip = page.locator('canvas.clip')
  const inked = () =>
    clip.evaluate((canvas) =>
      [0.25, 0.75].map(
        (at) => canvas.getContext('2d').getImageData(canvas.width * at, canvas.height / 4, 1, 1).data[3],
      ),
    )
  await expect.poll(inked).toEqual([0, 255])
  const { width } = await clip.boundingBox()
  await clip.click({ position: { x: width * 0.75, y: 10 } })
  expect(await valueAt(page, 'transport/position')).toBeCloseTo(7.5, 1)
  expect(await page.getByRole('timer').textContent()).toMatch(/^00:07\.[45]/)
})

test('when the sound is interrupted the console says so, and one tap resumes in place', async () => {
  const page = await open({ args: oneMinute() })
  await button(page, 'Play').click()
  await expect.poll(() => valueAt(page, 'transport/position')).toBeGreaterThan(0.5)
  await withMixer(page, (mixer) => mixer.output.context.suspend())
  await page.getByRole('alert').getByText('The sound has stopped').waitFor()
  const stoppedAt = await valueAt(page, 'transport/position')
  const next = withMixer(
    page,
    (mixer) => new Promise((resolve) => mixer.subscribe('transport/position', (_, at) => resolve(at))),
  )
  await button(page, 'Resume').click()
  expect(Math.abs((await next) - stoppedAt)).toBeLessThan(0.05)
  await page.getByRole('alert').waitFor({ state: 'detached' })
})

test('a disk that is late is counted in the console', async () => {
  const page = await open()
  // Not served: while a file is still arriving, a wait is put down to its download.
  await dropFiles(page, oneMinute())
  await slider(page, 'a level').waitFor()
  const [feed] = await Promise.all([
    page.waitForEvent('worker', (worker) => worker.url().includes('feed')),
    button(page, 'Play').click(),
  ])
  await expect.poll(() => valueAt(page, 'transport/position')).toBeGreaterThan(0.1)
  // Holds the reading thread up for longer than the read-ahead lasts.
  await feed.evaluate(() => {
    for (const end = Date.now() + 3000; Date.now() < end; );
  })
  await page.getByText(/^\d+ dropouts?$/).waitFor()
  const resumedFrom = await valueAt(page, 'transport/position')
  await expect.poll(() => valueAt(page, 'transport/position')).toBeGreaterThan(resumedFrom + 0.2)
})

test('a dropped mix file opens with its audio, and the mix that it closes stays in the list', async () => {
  const { paths } = scratch({
    'song.json': mixOf(['x'], { values: { 'ch/x/pan': -30 } }),
    'x.wav': [steady(100, 0.1)],
  })
  const page = await open({ args: stems() })
  await button(page, 'a mute').click()
  await dropFiles(page, paths)
  await button(page, 'x pan: L30').waitFor()
  await button(page, 'Saved').click()
  await page.getByRole('dialog').getByText('a, b, c').click()
  await expect.poll(() => order(page)).toBe('abc')
})
