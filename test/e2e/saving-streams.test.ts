import { expect, test } from 'vitest'
import { noise, RATE } from '../support/signals.ts'
import { scratch, useApp, valueAt, withMixer } from './page.ts'
import { saved, set, storedMixes } from './profile.ts'

const open = useApp()

test('a served mix gets its edits back though its audio is still arriving when it opens, and plays on', async () => {
  const page = await open({ args: scratch({ 'a.wav': [noise(2 * RATE, 1)] }).paths })
  await set(page, 'ch/a/gain', -7)
  await saved(page)

  let release: () => void
  const released = new Promise<void>((resolve) => {
    release = resolve
  })
  await page.route('**/a.wav', async (route) => {
    if (!route.request().headers().range.startsWith('bytes=0-')) await released
    await route.continue()
  })
  await page.reload()
  await page.waitForFunction(() => document.querySelector('gangway-mixer').mixer?.toJSON().channels.length)
  await page.getByRole('slider').first().waitFor()
  await storedMixes(page)
  await withMixer(page, (mixer) => mixer.rig({ 'transport/loop': true, 'transport/playing': true }))
  release()
  await withMixer(page, (mixer) => mixer.ready)
  expect([await valueAt(page, 'ch/a/gain'), (await storedMixes(page)).length]).toEqual([-7, 1])
  expect(await valueAt(page, 'transport/playing')).toBe(true)
})
