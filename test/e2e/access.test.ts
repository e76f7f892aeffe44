import { expect, test } from 'vitest'
import { gainOf, largestError, mixOf, RATE, readWav, steady } from '../support/signals.ts'
import { violations } from './axe.ts'
import {
  button,
  downloaded,
  drag,
  fromMenu,
  savedMix,
  scratch,
  slider,
  useApp,
  valueAt,
  withMixer,
} from './page.ts'

const open = useApp()
const audio = { 'a.wav': [steady(RATE, 0.5)], 'b.wav': [steady(RATE, 0.25)], 'c.wav': [steady(RATE, 0.125)] }

test.each(['dark', 'light'])(
  'axe finds nothing on the console or its dialogs in the %s theme',
  async (theme) => {
    const mix = mixOf(['a', 'b', 'c', 'lost'], {
      gangs: [{ id: 'g', members: ['a', 'b'] }],
      values: { 'ch/c/mute': true },
    })
    const page = await open({ args: scratch({ 'mix.json': mix, ...audio }).paths.slice(0, 1) })
    if (theme === 'light') await fromMenu(page, 'Light theme')
    await page.getByRole('checkbox', { name: 'Select a' }).check()
    await button(page, 'Micro').click()
    await expect.poll(() => violations(page)).toEqual([])
    for (const show of [
      () => page.keyboard.press('?'),
      () => button(page, 'Export').click(),
      () => fromMenu(page, 'Your mixes…'),
      () => fromMenu(page, 'Load or paste a panel…'),
    ]) {
      await show()
      await page.getByRole('dialog').waitFor()
      await expect.poll(() => violations(page)).toEqual([])
      await page.keyboard.press('Escape')
    }
    await fromMenu(page, 'New mix')
    await button(page, 'Try the demo').waitFor()
    await expect.poll(() => violations(page)).toEqual([])
  },
)

test('a whole mix is made and exported by keyboard alone', async () => {
  const { paths } = scratch(audio)
  const page = await open()
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key)
  }
  const tabTo = async (locator) => {
    await locator.waitFor()
    for (let count = 0; !(await locator.evaluate((element) => element.matches(':focus'))); count++) {
      if (count > 120) throw new Error(`Tab never reaches ${locator}.`)
      await press('Tab')
    }
  }
  await tabTo(button(page, 'Choose files'))
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press('Enter')])
  await chooser.setFiles(paths)

  await tabTo(page.getByRole('checkbox', { name: 'Select a' }))
  await press('Space')
  await tabTo(slider(page, 'a level'))
  await press('PageDown', 'Enter', '-', '9', 'Enter', 'ArrowLeft', 'ArrowLeft')
  await tabTo(page.getByRole('checkbox', { name: 'Select b' }))
  await press('Space', 'g')
  await tabTo(button(page, 'c mute'))
  await press('Space')
  await tabTo(slider(page, 'Gang 1 GCA level'))
  await press('ArrowDown', 'ArrowDown', 'l', 'Space')
  await expect.poll(() => valueAt(page, 'transport/position')).toBeGreaterThan(0)
  await tabTo(button(page, 'Export'))
  await press('Enter')
  await tabTo(button(page, 'Export WAV'))
  const [left] = readWav((await downloaded(page, () => press('Enter'))).bytes).planes

  const expected =
    gainOf(-2) * (0.5 * gainOf(-9) * Math.cos((90 / 200) * (Math.PI / 2)) + 0.25 * Math.SQRT1_2)
  expect(largestError(left, () => expected)).toBeLessThan(1e-6)
})

test('with freestyle on, one drag moves level and pan; it and the theme outlast a reload', async () => {
  const page = await open({ args: scratch(audio).paths })
  await button(page, 'Freestyle').click()
  await fromMenu(page, 'Light theme')
  await page.reload()
  await drag(page, slider(page, 'a level'), [[-50, 50]])
  expect(await valueAt(page, 'ch/a/level')).toBeLessThan(-3)
  expect(await valueAt(page, 'ch/a/pan')).toBeLessThan(-10)
  expect(await page.locator('.console').evaluate((root) => getComputedStyle(root).colorScheme)).toBe('light')
})

test('a pasted panel drives the mix and is kept with it; a broken one is explained and changes nothing', async () => {
  const page = await open({ args: scratch(audio).paths })
  await fromMenu(page, 'Load or paste a panel…')
  const layout = page.getByRole('textbox', { name: 'Panel layout' })
  await layout.fill('"trim": {\n"type": "_Knob",\n"min": [] }')
  await button(page, 'Show the panel').click()
  expect(await page.getByRole('alert').textContent()).toMatch(/line 3.*min/i)
  expect((await savedMix(page)).panel).toBeUndefined()

  await layout.fill('“trim”: { “type”: “_Knob”, “label_active”: “Drive”, “path”: “ch/b/trim”, }')
  await button(page, 'Show the panel').click()
  await drag(page, slider(page, 'Drive'), [[0, -50]])
  const trim = await valueAt(page, 'ch/b/trim')
  expect(trim).toBeGreaterThan(6)

  await withMixer(page, (mixer) => mixer.load(JSON.parse(JSON.stringify(mixer))))
  expect((await savedMix(page)).panel).toEqual({
    trim: { type: '_Knob', label_active: 'Drive', path: 'ch/b/trim' },
  })
  expect(Number(await slider(page, 'Drive').getAttribute('aria-valuenow'))).toBeCloseTo(trim, 4)
})
