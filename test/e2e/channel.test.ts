import { expect, test } from 'vitest'
import { mixOf, RATE, sine } from '../support/signals.ts'
import { violations } from './axe.ts'
import {
  button,
  drag,
  exportWav,
  fromMenu,
  savedMix,
  scratch,
  slider,
  useApp,
  valueAt,
  withMixer,
} from './page.ts'

const open = useApp()
const TONE_HZ = 1000
const tone = sine(RATE, TONE_HZ, 0.1)
const files = {
  'mix.json': mixOf(['a', 'b'], { values: { 'ch/b/mute': true } }),
  'a.wav': [tone, tone],
  'b.wav': [tone],
}
const openMix = (options = {}) => open({ args: scratch(files).paths.slice(0, 1), ...options })
const bandOf = (page) => Promise.all(['freq', 'gain', 'q'].map((each) => valueAt(page, `ch/a/eq/2/${each}`)))

/** The Audio EQ Cookbook's peaking filter, from its coefficients. */
function bellGain([hz, db, q], atHz) {
  const [a, w0, w] = [10 ** (db / 40), (2 * Math.PI * hz) / RATE, (2 * Math.PI * atHz) / RATE]
  const size = (k) => Math.hypot(Math.cos(w) - Math.cos(w0), (k * Math.sin(w0) * Math.sin(w)) / (2 * q))
  return size(a) / size(1 / a)
}

test('a band is shaped by pointer and keys, the export follows, and the displays show the sound', async () => {
  const page = await openMix({ drawn: true })
  const view = page.getByRole('region', { name: 'Channel' })
  await page.getByRole('checkbox', { name: 'Select a' }).check()
  expect(await button(page, 'Timeline').getAttribute('aria-pressed')).toBe('true')
  await button(page, 'a EQ and dynamics').click()

  const handle = slider(page, 'a EQ band 2')
  await button(page, 'a EQ bypass').click()
  const before = await savedMix(page)
  await drag(page, handle, [[40, -30]])
  await button(page, 'Undo').click()
  expect(await savedMix(page)).toEqual(before)
  await button(page, 'Redo').click()
  await handle.hover()
  await page.mouse.wheel(0, -100)
  await expect.poll(() => valueAt(page, 'ch/a/eq/2/q')).toBeGreaterThan(0.8)
  const dragged = await bandOf(page)
  expect([dragged[0] > 700, dragged[1] > 6]).toEqual([true, true])
  for (const key of ['ArrowRight', 'ArrowUp', '+']) await handle.press(key)
  const band = await bandOf(page)
  expect(band.map((value, index) => value > dragged[index])).toEqual([true, true, true])

  const { planes } = await exportWav(page, /32/)
  const settled = planes[0].subarray(RATE / 2, (RATE * 3) / 4)
  const amplitude = Math.sqrt((2 * settled.reduce((sum, each) => sum + each * each, 0)) / settled.length)
  expect(amplitude).toBeCloseTo(0.1 * bellGain(band, TONE_HZ), 3)
  await page.keyboard.press('Escape')
  await handle.dblclick()
  expect((await savedMix(page)).values).toEqual({ 'ch/b/mute': true })

  await drag(page, slider(page, 'a compressor ratio'), [[0, -10]])
  expect(await valueAt(page, 'ch/a/comp/on')).toBe(true)
  const settings = { threshold: -40, ratio: 2, attack: 0.1, release: 2000 }
  await withMixer(
    page,
    (mixer, values) => mixer.rig(values),
    Object.fromEntries(Object.entries(settings).map(([name, value]) => [`ch/a/comp/${name}`, value])),
  )
  await button(page, 'Loop').click()
  await button(page, 'Play').click()
  const meter = page.getByRole('meter', { name: 'a compressor reduction' })
  await expect
    .poll(async () => Number(await meter.getAttribute('aria-valuenow')))
    .toBeCloseTo((-20 + 40) / 2, 0)
  const peakHz = () =>
    page.locator('.spectrum path').evaluate((path) => {
      const points = [...(path.getAttribute('d') ?? '').matchAll(/Q(\S+) (\S+)/g)].sort((a, b) => a[2] - b[2])
      return 17 * (22_000 / 17) ** (points[0]?.[1] / (points.length - 1))
    })
  await expect.poll(async () => Math.abs(Math.log2((await peakHz()) / TONE_HZ))).toBeLessThan(1 / 6)
  await button(page, 'Back to the timeline').click()
  await view.waitFor({ state: 'detached' })
})

test('buses are added and edited, a loop is refused by name, and axe finds nothing in either theme', async () => {
  const page = await openMix()
  const bar = page.getByRole('region', { name: 'Selected strips' })
  for (const item of ['Send to a new reverb', 'Route through a new subgroup']) {
    await page.getByRole('checkbox', { name: 'Select a' }).check()
    await button(bar, 'Add bus').click()
    await button(page, item).click()
  }
  expect((await savedMix(page)).values).toEqual({
    'ch/b/mute': true,
    'bus/reverb/effect': 'reverb',
    'ch/a/send/reverb/gain': -12,
    'ch/a/output': 'bus/subgroup',
  })
  await button(page, 'Subgroup').dblclick()
  await page.getByRole('textbox', { name: 'Name of Subgroup' }).fill('Band')
  await page.keyboard.press('Enter')
  await drag(page, slider(page, 'Band send to Reverb'), [[0, -60]])
  await button(page, 'Reverb EQ and dynamics').click()
  const output = page.getByRole('combobox', { name: 'Reverb output' })
  await output.selectOption('To Band')
  await page.getByText('That routing is a loop: Reverb → Band → Reverb.').waitFor()
  expect([await output.inputValue(), await valueAt(page, 'bus/reverb/output')]).toEqual(['master', 'master'])

  expect(await violations(page)).toEqual([])
  await fromMenu(page, 'Light theme')
  expect(await violations(page)).toEqual([])

  await button(page, 'Stage').click()
  await page.getByRole('checkbox', { name: 'Select a' }).check()
  expect(await page.getByRole('combobox', { name: 'a output' }).locator(':checked').textContent()).toBe(
    'To Band',
  )
  await button(page, 'Band').click()
  await button(page, 'Remove').click()
  expect(await valueAt(page, 'ch/a/output')).toBe('master')
})

test('on a phone, fingers that spread to twice as far apart halve a band’s Q', async () => {
  const page = await openMix({ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true })
  await button(page, 'a EQ and dynamics').tap()
  await slider(page, 'a EQ band 2').tap()
  const { x, y } = await slider(page, 'a EQ band 2').boundingBox()
  const session = await page.context().newCDPSession(page)
  const fingers = (apartPx) => [-0.5, 0.5].map((side, id) => ({ id, x: x + side * apartPx, y: y - 40 }))
  await session.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: fingers(80) })
  for (const apartPx of [120, 160])
    await session.send('Input.dispatchTouchEvent', { type: 'touchMove', touchPoints: fingers(apartPx) })
  await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] })
  await expect.poll(() => valueAt(page, 'ch/a/eq/2/q')).toBeCloseTo(Math.SQRT1_2 / 2, 2)
})
