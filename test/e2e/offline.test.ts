import { cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, expect, onTestFinished, test } from 'vitest'
import { writeServiceWorker } from '../../.tools/offline-plugin.js'
import { launchBrowser, newPage, startServer } from '../support/app.js'
import { noise, peakOf, RATE, readWav, steady } from '../support/signals.ts'
import { APP, serveFolder } from './folder-server.ts'
import { button, exportWav, fromMenu, scratch, slider, valueAt, withMixer } from './page.ts'

const browser = launchBrowser()
afterAll(async () => (await browser).close())

async function install(url) {
  const context = await (await browser).newContext({ viewport: { width: 1440, height: 900 } })
  onTestFinished(() => context.close())
  const page = await newPage(context)
  page.setDefaultTimeout(60_000)
  await page.goto(url)
  await page.waitForFunction(() => navigator.serviceWorker.controller)
  return page
}

const cacheNames = (page) => page.evaluate(() => caches.keys())

test('from a sub-path it installs, and with its server gone plays the demo and exports for headphones', async () => {
  const { url, stop } = await serveFolder(APP)
  const page = await install(url)
  const protocol = await page.context().newCDPSession(page)
  const { errors, manifest } = await protocol.send('Page.getAppManifest')
  expect(errors).toEqual([])
  expect(manifest).toMatchObject({ startUrl: url, scope: url })
  stop()

  await page.reload()
  await fromMenu(page, 'Open the demo')
  await slider(page, 'Kick level').waitFor()
  await withMixer(page, async (mixer) => {
    await mixer.play()
    while (mixer.get('transport/position') < 0.1) await new Promise((resolve) => setTimeout(resolve, 10))
    await mixer.load({ format: 'gangway-mix', version: 1, channels: [] })
  })

  await page.locator('input[type=file]').setInputFiles(scratch({ 'a.wav': [noise(RATE / 4, 1)] }).paths)
  await slider(page, 'a level').waitFor()
  await withMixer(page, (mixer) => mixer.rig({ 'ch/a/spatial': true, 'monitor/mode': 'binaural' }))
  await button(page, 'Export').click()
  await page.getByRole('radio', { name: /^Binaural/ }).check()
  const download = page.waitForEvent('download')
  await button(page, 'Export WAV').click()
  const { planes } = readWav(readFileSync(await (await download).path()))
  expect(planes.map((plane) => peakOf(plane) > 0.1)).toEqual([true, true])
  expect(await page.getByRole('alert').allTextContents()).toEqual([])
})

test('with its server gone, About still leads to the licences', async () => {
  const { url, stop } = await serveFolder(APP)
  const page = await install(url)
  stop()
  await page.reload()
  await fromMenu(page, 'About Gangway')
  const link = page.getByRole('link', { name: 'licences and credits' })
  const [opened] = await Promise.all([page.waitForEvent('popup'), link.click()])
  await expect.poll(() => opened.locator('body').textContent()).toContain('SIL OPEN FONT LICENSE')
})

/** Makes the folder another build, none of whose chunks has the name that it had. */
async function publishAnew(folder) {
  const renamed = (text) => text.replace(/-([\w-]{8})\.js/g, '-$1-2.js')
  for (const name of readdirSync(folder, { recursive: true }).filter((each) => /\.(js|html)$/.test(each))) {
    const path = join(folder, name)
    writeFileSync(path, renamed(readFileSync(path, 'utf8')))
    renameSync(path, join(folder, renamed(name)))
  }
  await writeServiceWorker(folder)
}

test('an update waits for the mix to stop, for show mode to end and for a press, and the old tab keeps its lazy parts', async () => {
  const { folder } = scratch()
  cpSync(APP, folder, { recursive: true })
  const page = await install((await serveFolder(folder)).url)
  const [first] = await cacheNames(page)
  await page.locator('input[type=file]').setInputFiles(scratch({ 'a.wav': [steady(RATE, 0.5)] }).paths)
  await button(page, 'Loop').click()
  await button(page, 'Play').click()

  await publishAnew(folder)
  await page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')))
  await expect.poll(() => page.evaluate(() => !!document.querySelector('.update button').onclick)).toBe(true)
  expect(await valueAt(page, 'transport/playing')).toBe(true)
  expect(await button(page, 'Reload').isVisible()).toBe(false)
  await button(page, 'Stop').click()
  expect((await exportWav(page, /^32-bit/)).planes[0][100]).toBeCloseTo(0.5 * Math.SQRT1_2, 6)
  await page.keyboard.press('Escape')
  await button(page, 'Reload').waitFor()
  await fromMenu(page, 'Show mode')
  await expect.poll(() => button(page, 'Reload').isVisible()).toBe(false)
  await fromMenu(page, 'Leave show mode', 'Show mode')

  await Promise.all([page.waitForEvent('load'), button(page, 'Reload').click()])
  await slider(page, 'a level').waitFor()
  expect(await page.locator('script').first().getAttribute('src')).toMatch(/-2\.js$/)
  await expect.poll(() => cacheNames(page)).toEqual([expect.not.stringContaining(first)])
  expect(await button(page, 'Reload').isVisible()).toBe(false)
})

test('nothing that `gangway serve` adds is kept, and the next server’s mix is the one that opens', async () => {
  const { paths } = scratch({ 'a.wav': [steady(RATE, 0.5)], 'b.wav': [steady(RATE, 0.25)] })
  const first = await startServer(paths[0])
  onTestFinished(first.stop)
  const page = await install(first.url)
  await page.reload()
  await slider(page, 'a level').waitFor()
  const kept = await page.evaluate(async () => {
    const cache = await caches.open((await caches.keys())[0])
    const paths = (await cache.keys()).map(({ url }) => new URL(url).pathname.slice(1))
    return { paths, page: await (await cache.match('index.html')).text() }
  })
  expect(kept.page).toBe(readFileSync(join(APP, 'index.html'), 'utf8'))
  expect(readdirSync(APP, { recursive: true })).toEqual(expect.arrayContaining(kept.paths))

  await first.stop()
  onTestFinished((await startServer(paths[1], '--port', new URL(first.url).port)).stop)
  await page.reload()
  await slider(page, 'b level').waitFor()
})
