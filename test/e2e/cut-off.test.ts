import { expect, test } from 'vitest'
import { startAedes } from '../support/brokers.ts'
import { violations } from './axe.ts'
import { button, useApp } from './page.ts'

const open = useApp()

test('while the broker is gone, the Remote button reads Cut off and its dialog says what that means', async () => {
  const broker = await startAedes()
  const page = await open({ args: ['--broker', broker.wsUrl], broker: true })
  const remote = page.getByRole('button', { name: /^Remote/ })
  const face = async () => [await remote.textContent(), await remote.getAttribute('title')]
  const colour = () => remote.evaluate((each) => getComputedStyle(each).backgroundColor)
  await expect.poll(face).toEqual(['Remote', 'No surfaces connected'])
  const usual = await colour()

  await broker.kill()
  await expect.poll(face).toEqual(['Cut off', 'Not on the broker'])
  await expect.poll(colour).not.toBe(usual)
  expect(await violations(page)).toEqual([])
  await button(page, 'Remote: Cut off').click()
  const alert = page.getByRole('dialog').getByRole('alert')
  await expect
    .poll(() => alert.allTextContents())
    .toEqual([expect.stringMatching(/^Phones and hardware are cut off\./)])

  await broker.start()
  await expect.poll(face).toEqual(['Remote', 'No surfaces connected'])
  expect(await page.getByText('Phones and hardware are cut off.').count()).toBe(0)
})
