import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { gainOf, peakOf } from '../support/signals.ts'
import { expectHeard, heard, ready, usePages } from './embed-site.ts'
import { button, withMixer } from './page.ts'

const EXAMPLES = new URL('../../examples/', import.meta.url)
const newPage = usePages()
let server: import('node:child_process').ChildProcess
let urls: string[]

beforeAll(async () => {
  server = spawn(process.execPath, [fileURLToPath(new URL('serve.js', EXAMPLES))], {
    env: { ...process.env, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  urls = String(await once(server.stdout, 'data'))
    .trim()
    .split('\n')
})
afterAll(() => void server.kill())

async function open(name) {
  const page = await newPage()
  await page.goto(urls.find((url) => url.endsWith(name)))
  return page
}

const expectSound = (page, mixer?) =>
  expect.poll(async () => peakOf((await heard(page, mixer, 4096))[0])).toBeGreaterThan(0.01)

test('the band’s page plays its stems, and a soloed one is that file at its gain', async () => {
  const page = await open('band.html')
  await ready(page)
  await button(page, 'Bass solo').click()
  await withMixer(page, (mixer) => mixer.seek(10))
  await button(page, 'Play').click()
  const file = readFileSync(new URL('stems/bass.wav', EXAMPLES))
  const start = file.indexOf('data') + 8
  // It is 24-bit mono, and in the centre each side gets √½ of it.
  const gain = (gainOf(-5) * Math.SQRT1_2) / 2 ** 23
  const isFromFile = (samples) => {
    for (let byte = start; byte + 3 * samples.length <= file.length; byte += 3)
      if (
        samples.every((sample, frame) => Math.abs(sample - gain * file.readIntLE(byte + 3 * frame, 3)) < 1e-6)
      )
        return true
    return false
  }
  await expect
    .poll(async () => {
      const [left] = await heard(page)
      return peakOf(left) > 0.01 && isFromFile(left)
    })
    .toBe(true)
})

test('the practice page drives the mixer, and follows it', async () => {
  const page = await open('practice.html')
  await page.getByRole('checkbox', { name: 'Bass' }).check()
  expect(await button(page, 'Bass mute').getAttribute('aria-pressed')).toBe('true')
  await button(page, 'Drums mute').click()
  expect(await page.getByRole('checkbox', { name: 'Drums' }).isChecked()).toBe(true)
  await button(page, 'Play').click()
  await page.getByText(/^Bar \d+$/).waitFor()
  await expectSound(page)
})

test('the page with its own interface plays, and its volume and layers work', async () => {
  const page = await open('own-ui.html')
  await button(page, 'Play').click()
  await expectSound(page, 'mixer')
  await page.getByRole('slider', { name: 'Volume' }).fill('-40')
  expect(await page.evaluate("mixer.get('master/gain')")).toBe(-40)
  await page.locator('#layers button').evaluateAll((layers) => layers.map((layer) => layer.click()))
  await expectHeard(page, [0], 'mixer')
})
