import { expect, test } from 'vitest'
import { RATE, steady } from '../support/signals.ts'
import { violations } from './axe.ts'
import { button, fromMenu, scratch, slider } from './page.ts'
import { live, shown, touch, useVenue } from './phone.ts'

const venue = useVenue()

async function storeScene(desk) {
  await fromMenu(desk, 'Scenes')
  await button(desk, 'Store a scene').click()
}

test('a phone gains a Cues view with the first scene, and recalls it on a tap but not on a scroll', async () => {
  const { server, desk, invite, phone } = await venue()
  const page = await phone(await invite())
  await live(page)
  expect(await button(page, 'Cues').count()).toBe(0)
  await storeScene(desk)
  await slider(desk, 'bass level').press('End')
  const moved = await shown(desk, 'bass level')
  expect(moved).toBeGreaterThan(-12)

  await button(page, 'Cues').tap()
  const scene = button(page.getByRole('region', { name: 'Scenes' }), 'Scene 1')
  expect(await violations(page)).toEqual([])
  const finger = await touch(page, scene)
  for (const down of [30, 60, 90, 120]) await finger.move(down)
  await finger.lift()
  // This reaches the desk after anything that the scroll sent.
  await button(page, 'Loop').tap()
  await expect.poll(() => button(desk, 'Loop').getAttribute('aria-pressed')).toBe('true')
  expect(await shown(desk, 'bass level')).toBe(moved)
  await scene.tap()
  await expect.poll(() => shown(desk, 'bass level')).toBe(-12)

  await server.stop()
  await expect.poll(() => scene.isDisabled()).toBe(true)
})

test('a phone fires a pad, and stops it', async () => {
  const { desk, invite, phone } = await venue()
  await fromMenu(desk, 'Pads')
  const [chooser] = await Promise.all([desk.waitForEvent('filechooser'), desk.getByText('Add pads…').click()])
  await chooser.setFiles(scratch({ 'horn.wav': [0, 1].map(() => steady(29 * RATE, 0.25)) }).paths)
  await button(desk, 'horn hit').waitFor()
  const page = await phone(await invite())
  await button(page, 'Cues').tap()
  const meter = desk.getByRole('meter', { name: 'Pads meter' })
  const meterDb = async () => Number(await meter.getAttribute('aria-valuenow'))

  await button(page.getByRole('region', { name: 'Pads' }), 'horn').tap()
  await expect.poll(meterDb).toBeCloseTo(20 * Math.log10(0.25), 0)
  await button(page, 'Stop all pads').tap()
  // The sample outlasts this wait.
  await expect.poll(meterDb, { timeout: 15_000 }).toBeLessThan(-24)
})

test('a link that may only watch, or only move a gang, has no Cues view', async () => {
  const { desk, invite, phone } = await venue()
  await storeScene(desk)
  for (const scope of ['view', 'gang/drums']) {
    const page = await phone(await invite(scope))
    await live(page)
    await button(page, 'Detail').waitFor()
    expect(await button(page, 'Cues').count(), scope).toBe(0)
  }
})
