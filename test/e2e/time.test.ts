import { expect, test } from 'vitest'
import { gainOf, RATE, steady } from '../support/signals.ts'
import { button, drag, exportWav, fromMenu, savedMix, scratch, slider, useApp, valueAt } from './page.ts'

const open = useApp()

test('an LTP that is thrown while playing in touch is in the export, and then gives way', async () => {
  const page = await open({
    args: scratch({ 'a.wav': [0, 1].map(() => steady(60 * RATE, 0.5)) }, { bits: 16 }).paths,
  })
  await page.getByRole('combobox', { name: 'Automation mode' }).selectOption('touch')
  await button(page, 'Play').click()
  const now = () => valueAt(page, 'transport/position')
  await expect.poll(now).toBeGreaterThan(0.1)
  let [heldAt, heldDb] = [0, 0]
  await drag(page, slider(page, 'a level'), [[0, 80]], async () => {
    heldDb = await valueAt(page, 'ch/a/level')
    heldAt = (await now()) + 0.1
    await expect.poll(now).toBeGreaterThan(heldAt + 0.1)
  })
  await button(page, 'Stop').click()
  const [left] = (await exportWav(page, '32-bit float')).planes
  expect(heldDb).toBeLessThan(-6)
  expect(left[Math.round(heldAt * RATE)] / (0.5 * gainOf(heldDb))).toBeCloseTo(1, 1)
  expect([left[0], left.at(-1)]).toEqual([0.5, 0.5])
})

test('a scene is stored and recalled, and a super knob is made, linked and turned', async () => {
  const page = await open({ args: scratch({ 'a.wav': [steady(99, 0.5)] }).paths })
  await fromMenu(page, 'Scenes')
  await button(page, 'Store a scene').click()
  await fromMenu(page, 'Super knobs')
  await button(page, 'New super knob').click()
  await page.getByRole('combobox', { name: 'Link', exact: true }).selectOption('ch/a/pan')
  await slider(page, 'Super 1').press('End')
  expect((await savedMix(page)).values).toEqual({ 'knob/super-1/value': 1, 'ch/a/pan': 100 })
  await page.getByRole('group', { name: 'View' }).getByRole('button', { name: 'Scenes' }).click()
  await button(page, 'Scene 1 recall').click()
  expect(await valueAt(page, 'ch/a/pan')).toBe(0)
})
