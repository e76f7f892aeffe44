import { afterAll, expect, onTestFinished, test } from 'vitest'
import { launchBrowser, newPage } from '../support/app.js'
import { mixOf } from '../support/signals.ts'
import { drag, scratch, slider, valueAt } from './page.ts'
import { delayed, join, P, serve, until } from './running-server.ts'

const browser = launchBrowser()
afterAll(async () => (await browser).close())

const LAYOUT = {
  fader: { type: '_Fader', value_default: 10 },
  ltp: { type: '_LTP' },
  gca: { type: '_GCA', channels: [{ default: 20 }, { default: 40 }] },
  mdp: { type: '_MDP' },
  cmdp: { type: '_CMDP', channels: [{ name: 'one' }] },
  'C# +5%': { type: '_GuiButtonToggle' },
}

async function panelPage() {
  const page = await newPage(await browser, {
    serviceWorkers: 'block',
    viewport: { width: 1440, height: 900 },
  })
  const errors = []
  page.on('pageerror', (error) => errors.push(error))
  onTestFinished(async () => {
    await page.close()
    expect(errors).toEqual([])
  })
  await page.route('**/panel.json', (route) => route.fulfill({ json: LAYOUT }))
  const run = (action, argument?) => page.locator('gangway-panel').evaluate(action, argument)
  return Object.assign(page, {
    run,
    get: (...paths) => run((panel, all) => all.map((path) => panel.get(path)), paths),
    set: (values) => run((panel, all) => Object.entries(all).map((each) => panel.set(...each)), values),
  })
}

/** A page that holds one panel, on the broker of the server at this port. */
async function peer(port, properties = {}) {
  const page = await panelPage()
  const body = '<!doctype html><gangway-panel src="panel.json" base="room"></gangway-panel>'
  await page.route('**/host.html', (route) => route.fulfill({ body, contentType: 'text/html' }))
  // Chromium takes a routed page for a public one, which needs leave to reach loopback.
  await page.context().grantPermissions(['local-network-access'])
  await page.goto(`http://127.0.0.1:${port}/host.html`)
  await page.run((panel, all) => void Object.assign(panel, all), {
    broker: `ws://127.0.0.1:${port}/mqtt`,
    ...properties,
  })
  await page.addScriptTag({ url: 'element.js', type: 'module' })
  await page.run((panel) => panel.ready)
  return page
}

/** Waits until the page has taken in everything that the broker had before. */
async function caughtUp(client, page, base = 'room') {
  client.marks = (client.marks ?? 0) + 1
  client.publish(`${base}/mdp/angle`, String(client.marks), { retain: true })
  await until(() => page.get('mdp/angle')).toEqual([client.marks])
}
const sentByPanels = (client) => client.heard.filter(({ text }) => text.includes('"gangway-'))

test('every sub-topic is sent in the chosen form, is followed, and is there for a latecomer', async () => {
  const server = await serve()
  const spy = await join(server.tcp)
  const [older, newer] = [await peer(server.port), await peer(server.port, { payload: 'value' })]
  const values = {
    ltp: 11,
    'ltp/rotation': 12,
    'gca/ch_2': 80,
    'mdp/ltp': 13,
    'mdp/ltp/rotation': 14,
    'cmdp/ch0/val': 15,
    'cmdp/ch0/rot': 16,
    'cmdp/ch0/angle': 17,
    'cmdp/ch0/mute': true,
  }
  const all = { ...values, gca: 50, 'gca/ch_1': 20 }
  await older.set(values)
  await until(() => newer.get(...Object.keys(all))).toEqual(Object.values(all))
  await newer.getByRole('button', { name: 'C# +5%' }).click()
  await until(() => older.get('C# +5%')).toEqual([true])
  const late = await peer(server.port)
  await until(() => late.get(...Object.keys(all), 'C# +5%')).toEqual([...Object.values(all), true])

  for (const [path, val] of Object.entries(all)) {
    const ts = expect.closeTo(Date.now() / 1000, -3)
    expect(spy.at(`room/${path}`), path).toEqual([{ val, ts, GUID: expect.any(String) }])
  }
  expect(spy.at('room/C%23 %2B5%25')).toEqual([{ value: true, full_id: expect.any(String) }])
  expect(spy.heard).toHaveLength(Object.keys(all).length + 1)
})

test('a peer may send a GCA’s cap alone, or rubbish, and nothing is sent on', async () => {
  const server = await serve()
  const [spy, page] = [await join(server.tcp), await peer(server.port)]
  await page.set({ 'gca/ch_2': 60 })
  await until(spy.topics).toContain('room/gca/ch_2')
  spy.heard.length = 0
  spy.publish('room/gca', JSON.stringify({ value: 70, full_id: 'theirs' }), { retain: true })
  for (const junk of ['', '{', 'null', '[5]', '{"val":"loud"}', '{"val":{}}', '1e999'])
    spy.publish('room/fader', junk)
  spy.publish('room/ltp', '{"val":"1000"}')
  spy.publish('room/cmdp/ch0/mute', 'ON')
  await caughtUp(spy, page)
  expect(await page.get('gca/ch_1', 'gca/ch_2', 'fader', 'ltp', 'cmdp/ch0/mute')).toEqual([
    50,
    90,
    10,
    100,
    true,
  ])
  const late = await peer(server.port)
  await until(() => late.get('gca/ch_1', 'gca/ch_2')).toEqual([50, 90])
  expect(sentByPanels(spy)).toEqual([])
})

test('a stream of moves goes out 20 ms apart, and its last value always', async () => {
  const server = await serve()
  const [spy, page] = [await join(server.tcp), await peer(server.port)]
  await caughtUp(spy, page)
  await page.run(async (panel) => {
    for (let value = 11; value <= 100; value++)
      await new Promise((next) => setTimeout(next, 1, panel.set('fader', value)))
  })
  await until(() => spy.at('room/fader').at(-1)?.val).toBe(100)
  const stamps = spy.at('room/fader').map(({ ts }) => Math.round(ts * 1000))
  // Stamps are whole milliseconds.
  expect(Math.min(...stamps.slice(1).map((ms, index) => ms - stamps[index]))).toBeGreaterThanOrEqual(19)
})

test('with a broker 200 ms away, a dragged cap never goes back, the peers agree, and traffic stops', async () => {
  const server = await serve()
  const port = await delayed(server.port, 200)
  const spy = await join(server.tcp)
  const pages = await Promise.all([peer(port), peer(port)])
  const [a, b] = pages
  for (const page of pages) await caughtUp(spy, page)
  const agreed = async (path) => {
    const atBroker = () => spy.at(`room/${path}`).at(-1).val
    for (const page of pages) await caughtUp(spy, page)
    await until(async () => new Set([...(await a.get(path)), ...(await b.get(path)), atBroker()]).size).toBe(
      1,
    )
    return atBroker()
  }
  const record = (page, name) =>
    slider(page, name).evaluateHandle((cap) => {
      const shown = []
      const note = () => shown.push(Number(cap.getAttribute('aria-valuenow')))
      new MutationObserver(note).observe(cap, { attributeFilter: ['aria-valuenow'] })
      return shown
    })
  const rises = async (handle) => {
    const shown = await handle.jsonValue()
    expect(shown.length).toBeGreaterThan(1)
    expect(shown).toEqual(shown.toSorted((x, y) => x - y))
  }
  const upward = [
    [0, -20],
    [0, -40],
    [0, -60],
  ]

  for (const [name, path] of [
    ['fader', 'fader'],
    ['Composite', 'gca'],
  ]) {
    const shown = await Promise.all(pages.map((page) => record(page, name)))
    await drag(a, slider(a, name), upward, () => caughtUp(spy, b))
    await agreed(path)
    for (const each of shown) await rises(each)
  }

  // The other peer pulls it down while the hand is on it, and has the last word before the release.
  const shown = await record(a, 'ltp')
  await drag(a, slider(a, 'ltp'), upward, async (step) => {
    await b.set({ ltp: step })
    await until(() => spy.at('room/ltp').some(({ val }) => val === step)).toBe(true)
    await caughtUp(spy, a)
  })
  expect(await agreed('ltp')).toBeGreaterThan(50)
  await rises(shown)

  await Promise.all([a.set({ fader: 1 }), b.set({ fader: 2 })])
  await until(() => spy.at('room/fader').map(({ val }) => val)).toEqual(expect.arrayContaining([1, 2]))
  await agreed('fader')
  spy.heard.length = 0
  for (const page of pages) await caughtUp(spy, page)
  expect(sentByPanels(spy)).toEqual([])
})

test('a refused panel says why, and sends what was moved once it is let in or the broker is back', async () => {
  const env = { GANGWAY_CONFIG_DIR: scratch().folder }
  const server = await serve(['--lan'], env)
  const { password } = server.info.broker
  const page = await peer(server.port)
  const notice = () => page.getByRole('status').allTextContents()
  await until(notice).toEqual([expect.stringMatching(/Not synced.*password/)])
  await page.run((panel, credentials) => void Object.assign(panel, { credentials }), { password })
  await caughtUp(await join(server.tcp, { password }), page)
  await server.stop()
  await until(notice).toEqual([expect.stringMatching(/could not be reached/)])
  await page.set({ fader: 33 })
  const again = await serve(['--lan', '--port', String(server.port)], env)
  const spy = await join(again.tcp, { password })
  await until(() => spy.at('room/fader')).toMatchObject([{ val: 33 }])
  await until(notice).toEqual([])
})

test('the console’s panel and /?panel= stay in sync, but not what drives the mixer', async () => {
  const panel = {
    fader: LAYOUT.fader,
    master: { type: '_Knob', path: 'master/gain', label: 'Out' },
    mdp: LAYOUT.mdp,
  }
  const server = await serve([scratch({ 'mix.json': mixOf([], { panel }) }).paths[0], '--lan'])
  const [spy, page] = [
    await join(server.tcp, { ...server.info.broker, filter: `${P}/panel/#` }),
    await panelPage(),
  ]
  await page.route('**/panel.json', (route) => route.fulfill({ json: panel }))
  await page.goto(`${server.url}?panel=panel.json`)
  await page.run((each) => each.ready)
  await page.locator('gangway-mixer').getByText('Panel', { exact: true }).click()
  await caughtUp(spy, page, `${P}/panel`)
  await page.set({ 'master/gain': -6, fader: 77 })
  const inConsole = slider(page.locator('gangway-mixer'), 'fader')
  await until(() => inConsole.getAttribute('aria-valuenow')).toBe('77')
  await inConsole.press('ArrowUp')
  await until(async () => (await page.get('fader'))[0]).toBeGreaterThan(77)
  expect(await valueAt(page, 'master/gain')).toBe(-6)
  expect(spy.topics()).not.toContain(`${P}/panel/master/gain`)
})
