import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { extname } from 'node:path'
import { afterAll, expect, onTestFinished } from 'vitest'
import { launchBrowser, newPage } from '../support/app.js'
import { record } from '../support/recorder.js'
import { RATE, steady, wavBytes } from '../support/signals.ts'

const APP = new URL('../../dist/app/', import.meta.url)
const TYPES = { '.js': 'text/javascript', '.css': 'text/css', '.wasm': 'application/wasm', '': 'text/html' }

/** A stereo stem that holds one value, so that any sample says what is heard. */
export const stem = (value, { seconds = 2, rate = RATE } = {}) =>
  wavBytes([steady(seconds * rate, value), steady(seconds * rate, value)], { rate })

/** A file whose reply waits for `release()`. */
export function held(bytes) {
  const gate = { bytes, asked: false }
  gate.released = new Promise((resolve) => Object.assign(gate, { release: resolve }))
  return gate
}

/** Serves `files` by name, and the built package under /gangway/. `code` gathers what was fetched of that. */
export async function site(files) {
  const code = new Map()
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, 'http://localhost').pathname.slice(1)
    const built = path.startsWith('gangway/') && new URL(path.slice('gangway/'.length), APP)
    let body = built && existsSync(built) ? readFileSync(built) : files[path]
    if (built && body) code.set(path, body)
    if (body?.released) {
      body.asked = true
      await body.released
      body = body.bytes
    }
    if (body === undefined) return response.writeHead(404).end()
    const bytes = Buffer.from(
      typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body),
    )
    const type = TYPES[extname(path)] ?? 'application/octet-stream'
    response.writeHead(200, { 'content-type': type, 'content-length': bytes.length }).end(bytes)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  return { url: `http://127.0.0.1:${server.address().port}/`, code }
}

/** Call at the top of a test file. Gives a function that makes a blank page; page errors fail the test. */
export function usePages() {
  let browser: Promise<import('playwright').Browser> | undefined
  afterAll(async () => (await browser)?.close())
  return async () => {
    browser ??= launchBrowser()
    const context = await (await browser).newContext({ viewport: { width: 1000, height: 800 } })
    const page = await newPage(context)
    const errors = []
    page.on('pageerror', (error) => errors.push(error))
    await page.addInitScript(`
      window.record = ${record}
      window.$ = (selector) => document.querySelector(selector)
      window.events = []
      for (const type of ['ready', 'change', 'transport', 'error'])
        document.addEventListener(type, ({ target, detail, message }) =>
          events.push({ type, from: target.id || target.localName, detail, message }), true)
      // Errors that have no script to blame, such as a ResizeObserver's, do not reach Playwright.
      addEventListener('error', ({ error, message }) => error || reportError(new Error(message)))`)
    onTestFinished(async () => {
      await context.close()
      expect(errors).toEqual([])
    })
    return page
  }
}

/** Opens somebody's page, with one script tag and `markup`. */
export async function visit(page, markup, files = {}) {
  const html = `<!doctype html><html lang="en"><meta charset="utf-8"><title>A band</title>
    <script type="module" src="gangway/element.js"></script><main>${markup}</main>`
  const served = await site({ ...files, '': html })
  await page.goto(served.url)
  return served
}

export const ready = (page, selector = 'gangway-mixer') =>
  page.evaluate((each) => $(each).mixer.ready, selector)
export const eventsOf = (page, type) =>
  page.evaluate((each) => events.filter(({ type }) => type === each), type)

/** The latest samples, left and right, that a mixer gives. `mixer` is an expression. */
export async function heard(page, mixer = "$('gangway-mixer').mixer", frames = 256) {
  const output = await page.waitForFunction(`${mixer}.output`)
  return output.evaluate(async (node, count) => {
    node.recording ??= window.record(node)
    return (await (await node.recording).take(count)).slice(0, 2)
  }, frames)
}

/** Waits until every sample of a block has these values. */
export async function expectHeard(page, [left, right = left], mixer?) {
  const error = async () =>
    Math.max(
      ...(await heard(page, mixer)).flatMap((plane, side) =>
        plane.map((sample) => Math.abs(sample - [left, right][side])),
      ),
    )
  await expect.poll(error).toBeLessThan(1e-5)
}
