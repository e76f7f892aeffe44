import { once } from 'node:events'
import { join } from 'node:path'
import { chromium } from 'playwright'
import { expect, onTestFinished } from 'vitest'
import { launchOptions } from '../../.tools/browser.js'
import { newPage } from '../support/app.js'
import { readWav } from '../support/signals.ts'
import { button, scratch, serving, withMixer } from './page.ts'

/** The application in a browser whose profile is on disk, and so outlasts it. Page errors fail the test. */
export async function useProfile({ serve = [], args = [], whole = false } = {}) {
  const folder = join(scratch().folder, 'profile')
  const url = await serving(...serve)
  const options = await launchOptions({ whole })
  const errors = []
  const launch = () =>
    chromium.launchPersistentContext(folder, {
      ...options,
      args: [...options.args, ...args],
      viewport: { width: 1440, height: 900 },
    })
  const profile = {
    url,
    context: await launch(),
    async openTab(prepare = async (_page) => {}) {
      const page = await newPage(profile.context)
      page.on('pageerror', (error) => errors.push(error))
      await prepare(page)
      await page.goto(url)
      await withMixer(page, (mixer) => mixer.ready)
      return page
    },
    /** Kills every process of this browser, with no warning, and opens the page in another. */
    async crash() {
      const session = await profile.context.browser().newBrowserCDPSession()
      const { processInfo } = await session.send('SystemInfo.getProcessInfo')
      const closed = once(profile.context, 'close')
      for (const { id } of processInfo) {
        try {
          process.kill(id, 'SIGKILL')
        } catch {
          // It went with its parent.
        }
      }
      await closed
      profile.context = await launch()
      return profile.openTab()
    },
  }
  onTestFinished(async () => {
    await profile.context.close()
    expect(errors).toEqual([])
  })
  return profile
}

export const saved = (page) => button(page, 'Saved').waitFor()
export const set = (page, address, value) =>
  withMixer(page, (mixer, pair) => mixer.set(...pair), [address, value])

export async function reload(page) {
  await page.reload()
  await withMixer(page, (mixer) => mixer.ready)
}

export async function choose(page, ...names) {
  for (const name of names) await button(page, name).click()
}

/** The sizes of the files in a folder of the private file system, smallest first. */
export const fileSizes = (page, name = 'gangway-audio') =>
  page.evaluate(async (name) => {
    const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle(name, { create: true })
    const files = (await Array.fromAsync(folder.values())).map((handle) =>
      handle.getFile().catch(() => undefined),
    )
    return (await Promise.all(files)).flatMap((file) => file?.size ?? []).sort((a, b) => a - b)
  }, name)

/** The database's mixes, read with none of the product's code. */
export const storedMixes = (page) =>
  page.evaluate(async () => {
    const result = (request) =>
      new Promise((resolve) => request.addEventListener('success', () => resolve(request.result)))
    const database = await result(indexedDB.open('gangway'))
    const mixes = await result(database.transaction('mixes').objectStore('mixes').getAll())
    database.close()
    return mixes.sort((a, b) => a.savedAt - b.savedAt)
  })

export async function rendered(page, options = {}) {
  const dataUrl = await withMixer(
    page,
    async (mixer, options) => {
      const reader = new FileReader()
      reader.readAsDataURL(await mixer.render({ bits: '32f', ...options }))
      return new Promise((resolve) => reader.addEventListener('load', () => resolve(reader.result)))
    },
    options,
  )
  return readWav(Buffer.from(dataUrl.split(',')[1], 'base64')).planes
}
