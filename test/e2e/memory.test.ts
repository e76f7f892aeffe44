import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { launchWithProfile, newPage } from '../support/app.js'
import { canMeasureMemory, memoryGauge, writeLongStems } from '../support/memory.js'
import { button, dropFiles, scratch, serving, slider, valueAt } from './page.ts'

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
      await slider(page, 'stem-1 level').waitFor()
      await page.keyboard.press('Space')
      await expect.poll(() => valueAt(page, 'transport/position')).toBeGreaterThan(0.1)
      for (const name of ['Menu', 'Your mixes…', 'Delete Untitled mix', 'Delete', 'Close'])
        await button(page, name).click()
      await button(page, 'Try the demo').waitFor()
      await page.requestGC()
      rounds.push(await megabytes())
    }
    // Workers collect their garbage when they like, so the floors are compared. One stem is 173 MB.
    expect(Math.min(...rounds.slice(-5)) - Math.min(...rounds.slice(2, 7))).toBeLessThan(100)
  },
  300_000,
)
