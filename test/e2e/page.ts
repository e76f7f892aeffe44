import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { afterAll, expect, onTestFinished } from 'vitest'
import { launchBrowser, newPage, startServer } from '../support/app.js'
import { readWav, wavBytes } from '../support/signals.ts'

/** A folder that goes when the test ends. `files` maps paths in it to planes of audio, bytes, text or JSON. */
export function scratch(files = {}, options = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'gangway-test-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  const paths = Object.entries(files).map(([name, content]) => {
    const path = join(folder, name)
    const raw = typeof content === 'string' || content instanceof Uint8Array
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(
      path,
      raw ? content : Array.isArray(content) ? wavBytes(content, options) : JSON.stringify(content),
    )
    return path
  })
  return { folder, paths }
}

export async function serving(...args) {
  const server = await startServer(...args)
  onTestFinished(server.stop)
  return server.url
}

/** Leaves the console as a static site has it, before its scripts run. */
function forgetServer() {
  document.addEventListener('readystatechange', () =>
    document.querySelector('gangway-mixer')?.removeAttribute('data-server'),
  )
}

/**
 * Call at the top of a test file. Gives a function that opens the built application; page errors fail the test.
 * `args` are for `gangway serve`, whose broker the console joins only with `broker`. A wheel needs `drawn`.
 */
export function useApp() {
  let browser: Promise<import('playwright').Browser> | undefined
  let plainServer: ReturnType<typeof startServer> | undefined
  afterAll(() =>
    Promise.all([browser?.then((each) => each.close()), plainServer?.then(({ stop }) => stop())]),
  )
  async function serverUrl(args, broker) {
    if (args.length || broker) return serving(...args)
    plainServer ??= startServer()
    return (await plainServer).url
  }
  return async ({ args = [], path = '', broker = false, drawn = false, ...options } = {}) => {
    browser ??= launchBrowser()
    const url = await serverUrl(args, broker)
    const context = await (await browser).newContext({
      viewport: { width: 1440, height: 900 },
      serviceWorkers: 'block',
      ...options,
    })
    if (!broker) await context.addInitScript(forgetServer)
    const page = await (drawn || options.hasTouch ? context.newPage() : newPage(context))
    const errors = []
    page.on('pageerror', (error) => errors.push(error))
    // Playwright starts catching file choosers a moment after it is first asked to, which a key press can beat.
    page.on('filechooser', () => {})
    page.setDefaultTimeout(30_000)
    onTestFinished(async () => {
      await context.close()
      expect(errors).toEqual([])
    })
    await page.goto(url + path)
    await withMixer(page, (mixer) => mixer?.ready)
    return page
  }
}

/** Runs a function in the page, with the element's mixer. */
export async function withMixer(page, action, argument?) {
  const mixer = await page.evaluateHandle(() => document.querySelector('gangway-mixer')?.mixer)
  return mixer.evaluate(action, argument)
}

export const valueAt = (page, address) =>
  page.evaluate((each) => document.querySelector('gangway-mixer').mixer.get(each), address)
export const savedMix = (page) => withMixer(page, (mixer) => mixer.toJSON())
export const slider = (page, name) => page.getByRole('slider', { name, exact: true })
export const button = (page, name) => page.getByRole('button', { name, exact: true })

export async function fromMenu(page, item, menu = 'Menu') {
  await button(page, menu).click()
  await button(page.locator(':popover-open'), item).click()
}

/** A drop from the desktop, as the browser itself delivers one. */
export async function dropFiles(page, files) {
  const session = await page.context().newCDPSession(page)
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await session.send('Input.dispatchDragEvent', {
      type,
      x: 300,
      y: 300,
      data: { items: [], files, dragOperationsMask: 1 },
    })
  }
}

/** Presses the middle of a control, and goes through [right, down] offsets from there. */
export async function drag(page, locator, offsets, atEach = async (_index) => {}) {
  const box = await locator.boundingBox()
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2]
  await page.mouse.move(x, y)
  await page.mouse.down()
  for (const [index, [right, down]] of offsets.entries()) {
    await page.mouse.move(x + right, y + down, { steps: 6 })
    await atEach(index)
  }
  await page.mouse.up()
}

export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent('download'), action()])
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) }
}

/** Leaves the dialog open. */
export async function exportWav(page, depth) {
  await button(page, 'Export').click()
  await page.getByRole('radio', { name: depth }).check()
  const { name, bytes } = await downloaded(page, () => button(page, 'Export WAV').click())
  return { name, bytes, ...readWav(bytes) }
}
