import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { launchWithProfile, newPage } from '../support/app.js'
import { canMeasureMemory, memoryGauge, writeLongStems } from '../support/memory.js'
import { button, dropFiles, scratch, serving, valueAt } from './page.ts'

/** Waveforms and copies take every core until the mix is cleared, so these presses wait for no frames. */
function pressInTurn(page, names) {
  return page.evaluate(async (all) => {
    const { shadowRoot } = document.querySelector('gangway-mixer')
    const find = (name) =>
      [...shadowRoot.querySelectorAll('button:enabled')].find(
        (each) => (each.ariaLabel ?? each.textContent).trim() === name && each.checkVisibility(),
      )
    for (const name of all) {
      while (!find(name)) await new Promise((resolve) => setTimeout(resolve, 10))
      find(name).click()
    }
  }, names)
}

test.skipIf(!canMeasureMemory)(
  'memory stays flat while 16 ten-minute stems are loaded, played and cleared 20 times',
  async () => {
    const { folder } = scratch()
    const stems = writeLongStems(folder, { count: 16, seconds: 600, soundSeconds: 2 })
    const context = await launchWithProfile(join(folder, 'profile'))
    onTestFinished(() => context.close())
    const page = await newPage(context)
    await page.goto(await serving())
    await button(page, 'Try the demo').waitFor()
    const megabytes = await memoryGauge(context)

    const rounds = []
    for (let round = 0; round < 20; round++) {
      await dropFiles(page, stems)
      await page.waitForFunction(
        () => document.querySelector('gangway-mixer').mixer.toJSON().channels.length === 16,
      )
      await page.keyboard.press('Space')
      await expect.poll(() => valueAt(page, 'transport/position')).toBeGreaterThan(0.1)
      await pressInTurn(page, ['Menu', 'Your mixes…', 'Delete Untitled mix', 'Delete'])
      await page.getByText('None yet.').waitFor()
      await pressInTurn(page, ['Close'])
      await button(page, 'Try the demo').waitFor()
      await page.requestGC()
      rounds.push(await megabytes())
    }
    // Workers collect their garbage when they like, so the floors are compared. One stem is 173 MB.
    expect(Math.min(...rounds.slice(-5)) - Math.min(...rounds.slice(2, 7))).toBeLessThan(100)
  },
  300_000,
)
