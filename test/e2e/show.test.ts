import { expect, test } from 'vitest'
import { mixOf, RATE, steady } from '../support/signals.ts'
import { button, drag, dropFiles, fromMenu, savedMix, scratch, slider, useApp, valueAt } from './page.ts'

const open = useApp()

async function openMix() {
  const audio = [steady(4 * RATE, 0.1)]
  const { paths } = scratch({ 'mix.json': mixOf(['a', 'b']), 'a.wav': audio, 'b.wav': audio })
  return { page: await open({ args: [paths[0]] }), paths }
}

test('show mode refuses edits, drops and their undo, while the desk plays on', async () => {
  const { page, paths } = await openMix()
  await fromMenu(page, 'Subgroup', 'Add bus')
  await fromMenu(page, 'Show mode')
  await page.locator('.show-mode-indicator').waitFor()
  const before = await savedMix(page)
  expect(await button(page, 'Undo').isDisabled()).toBe(true)

  for (const key of ['Control+z', 'Control+a', 'g', 'F2', 'Delete', 'Escape']) await page.keyboard.press(key)
  await page.getByText('Editing is locked in show mode.').waitFor()
  await page.locator('.name-plate button').first().dblclick()
  expect(await page.getByRole('textbox', { name: /^Name of/ }).count()).toBe(0)
  await button(page, 'Timeline').click()
  await drag(page, page.locator('.clip').first(), [[80, 0]])
  await dropFiles(page, [paths[1]])
  await dropFiles(page, [paths[0]])
  for (const name of ['Add files', 'Add bus', 'Remove']) expect(await button(page, name).count()).toBe(0)

  await drag(page, slider(page, 'a level'), [[0, 40]])
  expect(await valueAt(page, 'ch/a/gain')).toBeLessThan(-2)
  await button(page, 'Undo').click()
  await button(page, 'Play').click()
  await expect.poll(() => valueAt(page, 'transport/playing')).toBe(true)
  await expect.poll(() => valueAt(page, 'transport/position')).toBeGreaterThan(0.3)
  expect(await savedMix(page)).toEqual(before)

  await fromMenu(page, 'Leave show mode', 'Show mode')
  await button(page, 'Undo').click()
  expect((await savedMix(page)).buses ?? []).toEqual([])
})

test('show mode fills the screen and keeps it awake, outlasts leaving full screen, and lets go at its end', async () => {
  const { page } = await openMix()
  // A headless browser has no screen to keep awake.
  await page.evaluate(() => {
    window.held = new Set()
    navigator.wakeLock.request = async () => {
      const lock = Object.assign(new EventTarget(), { release: async () => void held.delete(lock) })
      held.add(lock)
      return lock
    }
  })
  const screen = () => page.evaluate(() => ({ full: !!document.fullscreenElement, locks: held.size }))
  await fromMenu(page, 'Show mode')
  await expect.poll(screen).toEqual({ full: true, locks: 1 })

  await page.evaluate(async () => {
    await document.exitFullscreen()
    held.clear()
    document.dispatchEvent(new Event('visibilitychange'))
  })
  await expect.poll(screen).toEqual({ full: false, locks: 1 })
  await button(page, 'Show mode').dblclick()
  await fromMenu(page, 'Full screen', 'Show mode')
  await expect.poll(screen).toEqual({ full: true, locks: 1 })
  await fromMenu(page, 'Leave show mode', 'Show mode')
  await expect.poll(screen).toEqual({ full: false, locks: 0 })
})
