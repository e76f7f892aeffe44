import { expect, test } from 'vitest'
import { record } from '../support/recorder.js'
import { gainOf, RATE, steady } from '../support/signals.ts'
import { button, savedMix, scratch, useApp, valueAt, withMixer } from './page.ts'

const open = useApp()

/** Makes the processor's next block throw, from a second module in its scope. */
function breakWorklet(page) {
  return withMixer(page, (mixer) => {
    const code = `const { set } = Float32Array.prototype
      Float32Array.prototype.set = () => { Float32Array.prototype.set = set; throw new Error('broken') }`
    const url = URL.createObjectURL(new Blob([code], { type: 'text/javascript' }))
    mixer.output.context.audioWorklet.addModule(url).catch(() => {})
  })
}

/** A worker that closes sends no event. */
async function closeFeed(page) {
  const feed = page.workers().findLast((worker) => worker.url().includes('feed.worker'))
  await feed.evaluate(() => void setTimeout(close))
}

async function heardAfter(page, fault) {
  const before = await page.evaluateHandle(() => document.querySelector('gangway-mixer').mixer.output)
  await fault(page)
  await expect.poll(() => withMixer(page, ({ output }, old) => !!output && output !== old, before)).toBe(true)
  return page.evaluate(`(async () => {
    const tape = await (${record})(document.querySelector('gangway-mixer').mixer.output)
    await tape.until(() => tape.planes[0]?.at(-1000) > 0 && tape.planes[0].at(-1) === tape.planes[0].at(-1000))
    return tape.planes[0].at(-1)
  })()`)
}

test('a dead worklet or disk reader is restarted in place with the mix intact, until it keeps dying', async () => {
  const audio = scratch({ 'a.wav': [0, 1].map(() => steady(120 * RATE, 0.5)) }, { bits: 16 })
  const page = await open({ args: audio.paths })
  await page.clock.setFixedTime(0)
  await withMixer(page, (mixer) => mixer.rig({ 'ch/a/gain': -6, 'transport/position': 20 }))
  const mix = await savedMix(page)
  await button(page, 'Play').click()
  await expect.poll(() => valueAt(page, 'transport/position')).toBeGreaterThan(20.1)

  for (const fault of [breakWorklet, closeFeed]) {
    expect(await heardAfter(page, fault)).toBeCloseTo(0.5 * gainOf(-6), 6)
    expect(await valueAt(page, 'transport/position')).toBeGreaterThan(20.1)
  }
  await page.getByText('The engine was restarted: its disk reader stopped').waitFor()

  await closeFeed(page)
  await page.getByText('The engine keeps stopping').waitFor()
  expect(await valueAt(page, 'transport/playing')).toBe(false)
  expect(await savedMix(page)).toEqual(mix)
})
