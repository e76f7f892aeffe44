import { expect, test } from 'vitest'
import { violations } from './axe.ts'
import { button, slider, useApp } from './page.ts'

const open = useApp()

test('axe finds no violation in the gallery, in either theme', async () => {
  const page = await open({ path: 'gallery.html', colorScheme: 'dark', reducedMotion: 'reduce' })
  expect(await violations(page)).toEqual([])
  await button(page, 'Light theme').click()
  await button(page, 'Dark theme').waitFor()
  expect(await violations(page)).toEqual([])
})

test('an exhibit follows its JSON, keeps the last good version, and shows its last change', async () => {
  const page = await open({ path: 'gallery.html' })
  const exhibit = page.getByRole('article', { name: 'Three sweeps' })
  await exhibit.getByRole('textbox').fill('"tone": { "type": "_Knob", "max": 11 }')
  await exhibit.getByRole('textbox').fill('"tone": {\n"type": "_Knob",\n"max": eleven }')
  expect(await exhibit.getByRole('alert').textContent()).toContain('Line 3, key "tone.max"')
  await slider(exhibit, 'tone').press('End')
  await exhibit.getByText('{ path: "tone", value: 11 }').waitFor()
  await button(exhibit, 'Revert').click()
  await slider(exhibit, 'Panner').waitFor()
  expect(await exhibit.getByRole('alert').count()).toBe(0)
})

test('on a phone every exhibit fits the width, and the meters move', async () => {
  const page = await open({ path: 'gallery.html#meter', viewport: { width: 375, height: 700 } })
  const tooWide = await page
    .locator('html, .gw-panel')
    .evaluateAll((boxes) =>
      boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.textContent),
    )
  expect(tooWide).toEqual([])
  const level = () => page.getByRole('meter', { name: 'Full' }).getAttribute('aria-valuenow')
  await expect.poll(level).not.toBe('-60')
  await expect.poll(level).not.toBe(await level())
})
