import { expect, onTestFinished, test } from 'vitest'
import { launchBrowser } from '../support/app.js'
import { connectPeer, hasOpenssl, startAedes, startEmbedded, withTls } from '../support/brokers.ts'
import { record } from '../support/recorder.js'
import { gainOf, mixOf, RATE, steady } from '../support/signals.ts'
import { violations } from './axe.ts'
import {
  button,
  downloaded,
  drag,
  fromMenu,
  scratch,
  serving,
  slider,
  useApp,
  valueAt,
  withMixer,
} from './page.ts'

const open = useApp()
const CENTRED = 0.5 * Math.SQRT1_2

function openMix(...args) {
  const mix = mixOf(['kick'], { gangs: [{ id: 'drums', members: ['kick'] }] })
  const { paths } = scratch({ 'mix.json': mix, 'kick.wav': [steady(20 * RATE, 0.5)] })
  return open({ args: [paths[0], ...args], broker: true })
}

/** Plays in a loop. Gives a function that reads the left output's peak over the next few blocks. */
async function listen(page) {
  await button(page, 'Loop').click()
  await withMixer(page, (mixer) => mixer.play())
  const recorder = await page.evaluateHandle(
    `(${record})(document.querySelector('gangway-mixer').mixer.output)`,
  )
  return () => recorder.evaluate(async ({ take }) => Math.max(...(await take(1024))[0].map(Math.abs)))
}

async function joined(url) {
  const peer = await connectPeer(url)
  await expect
    .poll(() => [peer.last('status'), peer.last('state/ch/kick/level')?.val])
    .toEqual(['online', expect.any(Number)])
  return peer
}

test('the console joins its server: a value changes the samples, a bad rig does not, and a muted channel stays silent', async () => {
  const page = await openMix()
  const peer = await joined(new URL('mqtt', page.url().replace('http', 'ws')).href)
  const peak = await listen(page)
  await peer.send('set/ch/kick/level', '-6')
  await expect.poll(peak).toBeCloseTo(CENTRED * gainOf(-6), 5)
  await peer.send('rig', { id: 1, values: { 'ch/kick/level': -40, 'ch/kick/pan': 'left' } })
  await expect.poll(() => peer.last('reply')?.error).toContain('ch/kick/pan')
  expect(await valueAt(page, 'ch/kick/level')).toBe(-6)
  await expect.poll(peak).toBeCloseTo(CENTRED * gainOf(-6), 5)

  await peer.send('set/ch/kick/mute', 'ON')
  await expect.poll(peak).toBe(0)
  await peer.send('set/ch/kick/level', '-2')
  await peer.send('set/gang/drums/offset', '-10')
  await expect.poll(() => slider(page, 'kick level').getAttribute('aria-valuenow')).toBe('-12')
  for (let count = 0; count < 4; count++) expect(await peak()).toBe(0)
  await peer.send('set/ch/kick/mute', 'OFF')
  await expect.poll(peak).toBeCloseTo(CENTRED * gainOf(-12), 5)
})

test('the dialog joins another broker and explains failures; the sound outlasts the broker; no password is kept', async () => {
  const broker = await startAedes({
    authenticate: (_client, name, password, done) => done(null, !name || String(password) === 'right-s3cret'),
  })
  const page = await openMix()
  const peak = await listen(page)
  await fromMenu(page, 'MQTT broker…')
  const dialog = page.getByRole('dialog')
  const says = (text) => expect.poll(() => dialog.textContent()).toMatch(text)
  const connect = async (fields) => {
    for (const [label, text] of Object.entries(fields)) await dialog.getByLabel(label).fill(text)
    await button(page, 'Connect').click()
  }
  await says(/Connected Topics under gangway\/main on the server’s broker/)
  await connect({ URL: broker.url })
  await says(/only by WebSocket/)
  await connect({ URL: broker.wsUrl, 'User name': 'ann', Password: 'wrong-s3cret' })
  await says(/Not connected.*Check the user name and password/)
  expect(await violations(page)).toEqual([])
  await connect({ Password: 'right-s3cret' })
  await says(/Connected Topics/)

  await broker.kill()
  await says(/Not connected.*could not be reached/)
  await page.keyboard.press('Escape')
  await drag(page, slider(page, 'kick level'), [[0, 40]])
  const level = await valueAt(page, 'ch/kick/level')
  await expect.poll(peak).toBeCloseTo(CENTRED * gainOf(level), 5)
  await broker.start()
  const peer = await joined(broker.url)
  expect(level).toBeLessThan(0)
  expect(peer.last('state/ch/kick/level').val).toBe(level)
  await peer.send('set/ch/kick/level', '0')
  await expect.poll(peak).toBeCloseTo(CENTRED, 5)

  const { bytes } = await downloaded(page, () => fromMenu(page, 'Save the mix file'))
  expect(bytes + (await page.evaluate(() => JSON.stringify(localStorage)))).not.toContain('s3cret')
  await page.reload()
  await fromMenu(page, 'MQTT broker…')
  expect(await dialog.getByLabel('URL').inputValue()).toBe(broker.wsUrl)
  expect(await dialog.getByLabel('Password').inputValue()).toBe('')
})

test('with the page’s timers and frames stopped, keep-alive, state, meters, remote moves and reconnecting go on', async () => {
  const broker = await startAedes()
  const page = await openMix('--broker', broker.wsUrl)
  await joined(broker.url)
  const peak = await listen(page)
  // A driven browser never throttles a tab, so this one gets worse than a hidden tab does.
  const hide = await page.evaluateHandle(() => () => {
    for (let id = setTimeout(() => {}); id > 0; id--) clearTimeout(id)
    for (const name of ['setTimeout', 'setInterval', 'requestAnimationFrame']) window[name] = () => 0
  })
  await hide.evaluate((run) => run())
  await broker.kill()
  await broker.start()
  let pings = 0
  broker.aedes.on('ping', () => pings++)
  const peer = await joined(broker.url)
  for (let step = 1; step <= 200; step++) peer.send('set/ch/kick/level', String(-step / 10))
  await expect.poll(peak).toBeCloseTo(CENTRED * gainOf(-20), 5)
  await expect.poll(() => peer.last('state/ch/kick/level').val).toBe(-20)
  await expect.poll(() => peer.last('meters')?.master[0]).toBeCloseTo(CENTRED * gainOf(-20), 4)
  // At rest, only pings keep the connection.
  await peer.send('set/transport/playing', 'OFF')
  await expect.poll(() => pings, { timeout: 60_000 }).toBeGreaterThan(0)
  expect(peer.all('status')).toEqual(['online'])
})

test('a remote play before any gesture is explained on the screen, and one click starts the sound', async () => {
  const broker = await startEmbedded()
  const { paths } = scratch({ 'kick.wav': [steady(20 * RATE, 0.5)] })
  const url = await serving(paths[0], '--broker', broker.wsUrl)
  const browser = await launchBrowser(['--autoplay-policy=document-user-activation-required'])
  onTestFinished(() => browser.close())
  const page = await browser.newPage({ serviceWorkers: 'block' })
  // Playwright's own look at a page counts as a gesture, so this asks the browser directly.
  const devtools = await page.context().newCDPSession(page)
  const expression = `document.querySelector('gangway-mixer').shadowRoot.querySelector('[role=alert]')?.textContent`
  await page.goto(url)
  const peer = await joined(broker.url)
  await peer.send('set/transport/playing', 'ON')
  await expect
    .poll(async () => (await devtools.send('Runtime.evaluate', { expression })).result.value)
    .toContain('click')
  await button(page, 'Resume').click()
  await expect.poll(() => peer.last('meters')?.master[0]).toBeCloseTo(CENTRED, 3)
})

test.skipIf(!hasOpenssl)('the console reaches a broker over TLS', async () => {
  const broker = await startEmbedded()
  const peer = await connectPeer(broker.url)
  await open({
    args: ['--broker', `wss://127.0.0.1:${await withTls(broker.wsPort)}`],
    broker: true,
    ignoreHTTPSErrors: true,
  })
  await expect.poll(() => peer.last('status')).toBe('online')
})
