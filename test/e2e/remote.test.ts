import { setTimeout as sleep } from 'node:timers/promises'
import { encode } from 'uqr'
import { expect, test } from 'vitest'
import { RATE, steady } from '../support/signals.ts'
import { slowProxy } from '../support/slow-proxy.ts'
import { violations } from './axe.ts'
import { button, drag, dropFiles, scratch, slider, valueAt, withMixer } from './page.ts'
import { live, onLan, shown, swipe, touch, useVenue } from './phone.ts'

const venue = useVenue()
const rigs = (page) => page.seen.sent.filter((frame) => frame.includes('gangway/main/rig'))
const setOn = (desk, values) => withMixer(desk, (mixer, each) => mixer.rig(each), values)
const fader = (page, name) => page.getByRole('group', { name, exact: true }).locator('.strip-fader')

async function agree(desk, phone, name = 'bass') {
  const gap = async () => (await shown(phone, `${name} level`)) - (await valueAt(desk, `ch/${name}/level`))
  await expect.poll(gap).toBeCloseTo(0, 5)
}

test('a bus that is added on the desk comes to the phone, with its fader, meter, solo and sends', async () => {
  const { desk, invite, phone } = await venue()
  const page = await phone(await invite())
  await live(page)
  await desk.getByRole('checkbox', { name: 'Select bass' }).check()
  await button(desk, 'Add bus').click()
  await button(desk, 'Route through a new subgroup').click()
  await swipe(page, slider(page, 'Subgroup level'), 40)
  // The swipe's last move must have arrived, or it would overwrite the level that is set next.
  const gap = async () => (await shown(page, 'Subgroup level')) - (await valueAt(desk, 'bus/subgroup/level'))
  await expect.poll(gap).toBeCloseTo(0, 5)
  expect(await valueAt(desk, 'bus/subgroup/level')).toBeLessThan(-1)

  await setOn(desk, { 'bus/subgroup/level': -6, 'bus/subgroup/solo': true, 'ch/bass/pan': -100 })
  await button(page, 'Loop').tap()
  await button(page, 'Play').tap()
  const meter = page.getByRole('meter', { name: 'Subgroup meter' })
  const meterDb = async () => Number(await meter.getAttribute('aria-valuenow'))
  await expect.poll(meterDb).toBeCloseTo(20 * Math.log10(0.25) - 12 - 6, 0)
  expect(await page.locator('[data-silent] .name-plate').allTextContents()).toEqual(['kick', 'snare'])
  await button(page, 'Stop').tap()

  await setOn(desk, { 'bus/subgroup/effect': 'delay', 'ch/kick/send/subgroup/gain': -9 })
  await button(page, 'Detail').tap()
  await expect.poll(() => shown(page, 'kick send to Subgroup')).toBe(-9)
  await button(desk, 'Remove').click()
  await slider(page, 'Subgroup level').waitFor({ state: 'detached' })
})

test('a phone on plain HTTP and the console move one mix, and the phone fetches no engine', async () => {
  const { desk, invite, phone } = await venue()
  const page = await phone(onLan(await invite()))
  await live(page)
  expect(await page.evaluate(() => isSecureContext)).toBe(false)
  expect(await shown(page, 'bass level')).toBe(-12)
  await button(desk, 'Remote 1').waitFor()

  await swipe(page, slider(page, 'bass level'), -80)
  await expect.poll(() => valueAt(desk, 'ch/bass/level')).toBeGreaterThan(-9)
  await agree(desk, page)
  await drag(desk, slider(desk, 'kick level'), [[0, 40]])
  expect(await valueAt(desk, 'ch/kick/level')).toBeLessThan(-3)
  await agree(desk, page, 'kick')

  await setOn(desk, { 'ch/bass/level': -6, 'ch/bass/pan': -100 })
  await button(page, 'Loop').tap()
  await button(page, 'Play').tap()
  const meter = page.getByRole('meter', { name: 'bass meter' })
  const meterDb = async () => Number(await meter.getAttribute('aria-valuenow'))
  await expect.poll(meterDb).toBeCloseTo(20 * Math.log10(0.25) - 6, 0)
  await expect.poll(() => page.getByRole('timer').textContent()).toMatch(/[1-9]/)
  await button(page, 'Stop').tap()
  await expect.poll(meterDb).toBeLessThan(-30)
  expect(await valueAt(desk, 'transport/playing')).toBe(false)
  expect(await violations(page)).toEqual([])

  await button(page, 'Stage').tap()
  await swipe(page, page.locator('.gw-source-reach'), 50)
  await expect.poll(() => valueAt(desk, 'ch/snare/distance')).toBeLessThan(0.8)
  expect(await violations(page)).toEqual([])

  expect(page.workers()).toEqual([])
  const engineCode = async ({ seen }) => {
    const paths = seen.fetched.map((url) => new URL(url).pathname).filter((path) => path.endsWith('.js'))
    const texts = await Promise.all(
      paths.map(async (path) => (await fetch(new URL(path, desk.url()))).text()),
    )
    return texts.join().match(/AudioWorkletNode|WebAssembly|\.worker-/)?.[0]
  }
  expect(await engineCode(desk)).toBeDefined()
  expect(await engineCode(page)).toBeUndefined()
  await page.close()
  await button(desk, 'Remote').waitFor()
})

test('a view link moves nothing, and a gang link has only its gang, even with its scope edited', async () => {
  const { desk, invite, phone } = await venue()
  const viewer = await phone(onLan(await invite('view')))
  await live(viewer)
  await swipe(viewer, fader(viewer, 'kick'), 80)
  for (const name of ['Play', 'Loop', 'kick mute']) expect(await button(viewer, name).isDisabled()).toBe(true)
  expect(await shown(viewer, 'kick level')).toBe(0)
  expect(rigs(viewer)).toEqual([])

  const link = onLan(await invite('gang/drums'))
  const drummer = await phone(link)
  await live(drummer)
  expect(await drummer.locator('.name-plate').allTextContents()).toEqual(['drums', 'kick', 'snare'])
  expect(await button(drummer, 'Play').isDisabled()).toBe(true)
  await swipe(drummer, slider(drummer, 'drums GCA level'), 80)
  await expect.poll(() => valueAt(desk, 'ch/kick/level')).toBeLessThan(-3)
  await agree(desk, viewer, 'kick')

  await drummer.goto(link.replace('scope=gang/drums', 'scope=full'))
  await button(drummer, 'bass mute').tap()
  await drummer.getByText('This link may only move gang/drums').waitFor()
  await expect.poll(() => button(drummer, 'bass mute').getAttribute('aria-pressed')).toBe('false')
  expect(await valueAt(desk, 'ch/bass/mute')).toBe(false)

  await drummer.goto(link.replace('token=', 'token=x'))
  await drummer.getByText('This link was refused').waitFor()
  expect(await violations(drummer)).toEqual([])
  await drummer.goto(link.replace('scope=gang/drums', 'scope=most'))
  await drummer.getByText('Its scope must be full, view or gang/ID, not "most".').waitFor()
})

test('a phone says when it is cut off or the mixer has gone, keeps no move for later, and recovers', async () => {
  const { server, desk, invite, phone } = await venue()
  const proxy = await slowProxy(new URL(server.url).port)
  const page = await phone(onLan(await invite(), proxy.port))
  await live(page)

  proxy.silent = true
  await swipe(page, slider(page, 'bass level'), -80)
  await page.getByText('Cut off').waitFor()
  expect(await shown(page, 'bass level')).toBe(-12)
  expect(await slider(page, 'bass level').isDisabled()).toBe(true)
  expect(await violations(page)).toEqual([])
  await swipe(page, fader(page, 'bass'), 80)
  await setOn(desk, { 'ch/kick/level': -20 })
  const sent = rigs(page).length
  proxy.silent = false
  await live(page)
  expect(await shown(page, 'kick level')).toBe(-20)
  expect(await valueAt(desk, 'ch/bass/level')).toBe(-12)
  expect(rigs(page).length).toBe(sent)

  await button(desk, 'Saved').waitFor()
  await desk.goto('about:blank')
  await page.getByText('The mixer is offline').waitFor()
  expect(await button(page, 'kick mute').isDisabled()).toBe(true)
  await desk.goto(server.url)
  await withMixer(desk, (mixer) => mixer.ready)
  await setOn(desk, { 'ch/bass/level': -3 })
  await live(page)
  await expect.poll(() => shown(page, 'bass level')).toBe(-3)
  // The console has kept its edit.
  expect(await shown(page, 'kick level')).toBe(-20)
  await button(page, 'kick mute').tap()
  await expect.poll(() => valueAt(desk, 'ch/kick/mute')).toBe(true)
})

test('with the broker 200 ms away a cap never moves backwards, two phones agree, and traffic stops', async () => {
  const { server, desk, invite, phone } = await venue()
  const proxy = await slowProxy(new URL(server.url).port)
  const link = onLan(await invite(), proxy.port)
  const phones = [await phone(link), await phone(link)]
  await Promise.all(phones.map(live))
  proxy.delayMs = 200
  const trails = await Promise.all(
    phones.map((page) =>
      slider(page, 'kick level').evaluateHandle((cap) => {
        const trail = []
        new MutationObserver(() => trail.push(Number(cap.ariaValueNow))).observe(cap, {
          attributeFilter: ['aria-valuenow'],
        })
        return trail
      }),
    ),
  )
  const take = (trail) => trail.evaluate((values) => values.splice(0))
  const expectOneWay = (values, sign) => {
    expect(values.length).toBeGreaterThan(5)
    expect(values).toEqual(values.toSorted((a, b) => sign * (a - b)))
  }

  // Alone, and watched until after the release, when the late echoes arrive.
  const alone = await touch(phones[0], slider(phones[0], 'kick level'))
  for (let step = 1; step <= 20; step++) await alone.move(5 * step)
  await alone.lift()
  await agree(desk, phones[0], 'kick')
  await agree(desk, phones[1], 'kick')
  expectOneWay(await take(trails[0]), -1)
  await take(trails[1])

  // Against each other, while the console moves the gang under both.
  const fingers = await Promise.all(phones.map((page) => touch(page, slider(page, 'kick level'))))
  for (let step = 3; step <= 25; step++) {
    await Promise.all([fingers[0].move(-4 * step), fingers[1].move(4 * step)])
    // A control is held from its first move, and until then follows the other phone.
    if (step === 4) await Promise.all(trails.map(take))
    if (step === 8) await setOn(desk, { 'gang/drums/offset': -9 })
  }
  await sleep(4 * proxy.delayMs)
  expectOneWay(await take(trails[0]), 1)
  expectOneWay(await take(trails[1]), -1)
  for (const finger of fingers) await finger.lift()
  for (const page of phones) for (const name of ['kick', 'snare']) await agree(desk, page, name)

  // A frame may hold several packets.
  const commands = rigs(phones[0])
    .flatMap((frame) => frame.split('gangway/main/rig').slice(1))
    .map((text) => ({ GUID: /"GUID":"([^"]+)/.exec(text)[1], seq: Number(/"seq":(\d+)/.exec(text)[1]) }))
  expect(new Set(commands.map(({ GUID }) => GUID)).size).toBe(1)
  expect(commands.every(({ seq }, index) => seq > (commands[index - 1]?.seq ?? 0))).toBe(true)
  const published = () =>
    [desk, ...phones]
      .flatMap(({ seen }) => seen.sent)
      .filter((frame) => /\/(rig|nab|reply|state)/.test(frame)).length
  await expect
    .poll(async () => {
      const before = published()
      await sleep(2500)
      return published() - before
    })
    .toBe(0)
})

test('a burst of moves goes out as its first and its last', async () => {
  const { desk, invite, phone } = await venue()
  const page = await phone(onLan(await invite()))
  await live(page)
  await slider(page, 'bass level').evaluate(async (cap) => {
    for (let press = 0; press < 10; press++) {
      cap.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowUp' }))
      await new Promise(queueMicrotask)
    }
  })
  expect(await shown(page, 'bass level')).toBeGreaterThan(-10)
  await agree(desk, page)
  await expect.poll(() => rigs(page).length).toBe(2)
})

test('the console on plain HTTP says at once that sound needs HTTPS or localhost', async () => {
  const { server, laptop } = await venue()
  const page = await laptop(onLan(server.url))
  await page.getByRole('alert').getByText('Sound needs HTTPS or localhost').waitFor()
  await button(page, 'Remote').click()
  await page.getByText('There is no broker.').waitFor()
  await button(page, 'Close').click()
  await dropFiles(page, scratch({ 'a.wav': [steady(RATE, 0.5)] }).paths)
  await slider(page, 'a level').waitFor()
  await button(page, 'Play').click()
  await page.getByText('Sound needs a secure page').waitFor()
})

test('without --lan the dialog says what to do, and its code and its copy are a link that works here', async () => {
  const { desk, phone } = await venue([])
  await desk.context().grantPermissions(['clipboard-read', 'clipboard-write'])
  await button(desk, 'Remote').click()
  await desk.getByText('gangway serve --lan').waitFor()
  await button(desk, 'Copy').click()
  await desk.getByText('Copied.').waitFor()
  const link = await desk.evaluate(() => navigator.clipboard.readText())
  const { data } = encode(link, { ecc: 'M', border: 4 })
  const drawn = await desk
    .locator('.qr-code path')
    .evaluate(
      (path, rows) => rows.map((row, y) => row.map((_, x) => path.isPointInFill({ x: x + 0.5, y: y + 0.5 }))),
      data,
    )
  expect(drawn).toEqual(data)
  expect(await violations(desk)).toEqual([])
  await live(await phone(link))
  await desk.getByText('1 surface connected').waitFor()
})
