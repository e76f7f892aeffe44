import { hostname } from 'node:os'
import { afterAll, expect, onTestFinished } from 'vitest'
import { launchBrowser, newPage, startServer } from '../support/app.js'
import { mixOf, RATE, steady } from '../support/signals.ts'
import { button, scratch, slider, withMixer } from './page.ts'

/** A name that `--lan` answers to, and that is no secure context. The browser maps it to loopback. */
export const LAN_NAME = `${hostname().toLowerCase().split('.')[0]}.local`

export function onLan(link, port?) {
  return Object.assign(new URL(link), { hostname: LAN_NAME }, port && { port }).href
}

/** Call at the top of a test file. Gives a function that starts `gangway serve` and opens its console. */
export function useVenue() {
  let browser: Promise<import('playwright').Browser> | undefined
  afterAll(async () => (await browser)?.close())

  async function open(url, options) {
    browser ??= launchBrowser([`--host-resolver-rules=MAP ${LAN_NAME} 127.0.0.1`, '--no-proxy-server'])
    const context = await (await browser).newContext({ serviceWorkers: 'block', ...options })
    const page = await (options.hasTouch ? context.newPage() : newPage(context))
    const seen = { errors: [], fetched: [], sent: [] }
    page.on('pageerror', (error) => seen.errors.push(error))
    page.on('request', (request) => seen.fetched.push(request.url()))
    page.on('websocket', (socket) => socket.on('framesent', ({ payload }) => seen.sent.push(String(payload))))
    onTestFinished(async () => {
      await context.close()
      expect(seen.errors).toEqual([])
    })
    await page.goto(url)
    return Object.assign(page, { seen })
  }

  const phone = (url) => open(url, { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true })
  const laptop = (url) => open(url, { viewport: { width: 1440, height: 900 } })

  return async (flags = ['--lan']) => {
    const names = ['kick', 'snare', 'bass']
    const { paths } = scratch({
      'mix.json': mixOf(names, {
        gangs: [{ id: 'drums', members: ['kick', 'snare'] }],
        values: { 'ch/bass/gain': -12, 'ch/snare/spatial': true },
      }),
      ...Object.fromEntries(names.map((name) => [`${name}.wav`, [steady(2 * RATE, 0.25)]])),
    })
    const server = await startServer(paths[0], ...flags)
    onTestFinished(server.stop)
    const desk = await laptop(server.url)
    await withMixer(desk, (mixer) => mixer.ready)

    /** Takes a link from the Remote dialog. */
    async function invite(scope = 'full') {
      await desk.getByRole('button', { name: /^Remote/ }).click()
      await desk.getByLabel('Scope').selectOption(scope)
      const field = desk.getByRole('textbox', { name: 'Link' })
      await expect.poll(() => field.inputValue()).toContain(`scope=${scope}`)
      const link = await field.inputValue()
      await button(desk, 'Close').click()
      return link
    }
    return { server, desk, invite, phone, laptop }
  }
}

export const live = (page) => page.getByText(/^Live/).waitFor()
export const shown = async (page, name) => Number(await slider(page, name).getAttribute('aria-valuenow'))

/** Puts a finger on the middle of a control. It moves to offsets from there. */
export async function touch(page, locator) {
  await locator.scrollIntoViewIfNeeded()
  const box = await locator.boundingBox()
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2]
  const session = await page.context().newCDPSession(page)
  const send = (type, touchPoints) => session.send('Input.dispatchTouchEvent', { type, touchPoints })
  await send('touchStart', [{ x, y }])
  const move = (down, right = 0) => send('touchMove', [{ x: x + right, y: y + down }])
  return { move, lift: () => send('touchEnd', []) }
}

export async function swipe(page, locator, down, right = 0) {
  const finger = await touch(page, locator)
  for (let step = 1; step <= 5; step++) await finger.move((down * step) / 5, (right * step) / 5)
  await finger.lift()
}
