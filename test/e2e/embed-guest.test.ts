import { expect, test } from 'vitest'
import { expectHeard, ready, stem, usePages, visit } from './embed-site.ts'
import { button, slider, valueAt } from './page.ts'

const newPage = usePages()

/** Runs in the page, before its scripts. Keeps account of what could be left behind. */
function keepAccount() {
  const account = { contexts: [], listeners: [], timers: new Set() }
  window.account = account
  window.AudioContext = new Proxy(AudioContext, {
    construct: (Kind, options) => account.contexts[account.contexts.push(new Kind(...options)) - 1],
  })
  const { addEventListener: add, removeEventListener: remove } = EventTarget.prototype
  const ours = () => new Error().stack.includes('/gangway/')
  const shared = (target) =>
    [window, document, document.body, document.fonts, navigator.mediaDevices].includes(target) ||
    target instanceof MediaQueryList
  EventTarget.prototype.addEventListener = function (type, listener, options) {
    if (shared(this ?? window) && ours()) account.listeners.push({ type, listener, signal: options?.signal })
    add.call(this, type, listener, options)
  }
  EventTarget.prototype.removeEventListener = function (type, listener, options) {
    account.listeners = account.listeners.filter((each) => each.type !== type || each.listener !== listener)
    remove.call(this, type, listener, options)
  }
  for (const [start, stop] of [
    ['setTimeout', 'clearTimeout'],
    ['setInterval', 'clearInterval'],
    ['requestAnimationFrame', 'cancelAnimationFrame'],
  ]) {
    const [begin, end] = [window[start], window[stop]]
    window[start] = (task, ...rest) => {
      const id = begin(
        (...given) => {
          if (start !== 'setInterval') account.timers.delete(start + id)
          task(...given)
        },
        ...rest,
      )
      if (ours()) account.timers.add(start + id)
      return id
    }
    window[stop] = (id) => {
      account.timers.delete(start + id)
      end(id)
    }
  }
}

function traces(page) {
  return page.evaluate(async () => {
    const filesIn = async (folder) => {
      let count = 0
      for await (const entry of folder.values())
        count += entry.kind === 'file' ? 1 : await filesIn(entry).catch(() => 1)
      return count
    }
    return {
      contexts: account.contexts.filter(({ state }) => state !== 'closed').length,
      listeners: account.listeners.filter(({ signal }) => !signal?.aborted).map(({ type }) => type),
      timers: account.timers.size,
      locks: (await navigator.locks.query()).held.length,
      files: await filesIn(await navigator.storage.getDirectory()),
      styles: document.styleSheets.length + document.adoptedStyleSheets.length + document.fonts.size,
      saved:
        localStorage.length +
        sessionStorage.length +
        document.cookie.length +
        (await indexedDB.databases()).length,
    }
  })
}

// The second is at another rate, so it is converted into a temporary file.
const FILES = { 'a.wav': stem(0.1), 'b.wav': stem(0, { rate: 44100 }) }
const TRACKS = '<gangway-track src="a.wav"></gangway-track><gangway-track src="b.wav"></gangway-track>'

test.each(['player', 'console'])(
  'the %s waits for a gesture, leaves the page alone, and leaves nothing behind',
  async (view) => {
    const page = await newPage()
    await page.addInitScript(keepAccount)
    await visit(page, `<gangway-mixer view="${view}">${TRACKS}</gangway-mixer>`, FILES)
    await ready(page)
    await page.keyboard.press('Space')
    expect(await valueAt(page, 'transport/playing')).toBe(false)
    expect(await page.evaluate(() => account.contexts.length)).toBe(0)

    await button(page, 'Loop').click()
    await button(page, 'Play').click()
    await expectHeard(page, [0.1])
    await expect.poll(async () => (await traces(page)).files).toBeGreaterThan(0)
    const playing = await traces(page)
    expect(playing).toMatchObject({ contexts: 1, styles: 0, saved: 0 })
    expect(playing.listeners.filter((type) => type.startsWith('key'))).toEqual([])
    expect(
      Math.min(playing.locks, playing.timers, playing.listeners.length, page.workers().length),
    ).toBeGreaterThan(0)

    const element = await page.evaluateHandle(() => $('main').removeChild($('gangway-mixer')))
    // Asking a removed element for its mixer must not start another.
    await element.evaluate((each) => each.mixer.ready)
    await expect
      .poll(async () => ({ ...(await traces(page)), workers: page.workers().length }))
      .toEqual({ contexts: 0, listeners: [], timers: 0, locks: 0, files: 0, styles: 0, saved: 0, workers: 0 })

    await element.evaluate((each) => $('main').append(each))
    await slider(page, 'a level').waitFor()
  },
)

test('it plays on the page’s own context, and leaves that open', async () => {
  const page = await newPage()
  await page.addInitScript(keepAccount)
  const giveContext = `void ($('gangway-mixer').context = window.own = new AudioContext({ sampleRate: 48000 }))`
  // This runs before the element is defined.
  const early = `<script>${giveContext}</script>`
  await visit(page, `<gangway-mixer>${TRACKS}</gangway-mixer>${early}`, FILES)
  for (const again of [false, true]) {
    if (again) await page.evaluate(giveContext)
    await ready(page)
    await button(page, 'Loop').click()
    await button(page, 'Play').click()
    await expectHeard(page, [0.1])
    expect(await page.evaluate(() => $('gangway-mixer').mixer.output.context === own)).toBe(true)
  }
  await page.evaluate(() => $('gangway-mixer').remove())
  await expect.poll(() => page.workers().length).toBe(0)
  expect(await page.evaluate(() => account.contexts.map(({ state }) => state))).toEqual([
    'running',
    'running',
  ])
})

test('with persist, a visitor’s changes to the tracks come back', async () => {
  const page = await newPage()
  await visit(page, `<gangway-mixer persist>${TRACKS}</gangway-mixer>`, FILES)
  await ready(page)
  await button(page, 'a mute').click()
  await page.evaluate(() => $('gangway-mixer').setAttribute('view', 'console'))
  await page.getByText('Saved', { exact: true }).waitFor()
  await page.reload()
  await ready(page)
  expect(await button(page, 'a mute').getAttribute('aria-pressed')).toBe('true')
})
