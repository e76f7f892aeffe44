import { expect, test } from 'vitest'
import { mixOf, RATE, steady } from '../support/signals.ts'
import { violations } from './axe.ts'
import { button, drag, savedMix, scratch, slider, useApp, valueAt, withMixer } from './page.ts'

const open = useApp()

/** Twenty seconds, silent but for one sample at 10 s that points down. `live` has no clips. */
async function openMix(options = {}, spareChannels = 0) {
  const channels = [
    { id: 'a', clips: [{ src: 'a.wav' }] },
    { id: 'live' },
    ...Array.from({ length: spareChannels }, (_, index) => ({ id: `c${index}` })),
  ]
  const click = steady(20 * RATE, 0).fill(-0.9, 10 * RATE, 10 * RATE + 1)
  const { paths } = scratch({ 'mix.json': mixOf([], { channels }), 'a.wav': [click] })
  const page = await open({ args: paths.slice(0, 1), ...options })
  const whole = await page.locator('canvas.clip').boundingBox()
  const xOf = (seconds) => whole.x + (whole.width * seconds) / 20
  const clips = async (index = 0) => (await savedMix(page)).channels[index].clips
  return { page, whole, xOf, clips }
}

async function stroke(page, [from, ...others], beforeRelease = async () => {}) {
  await page.mouse.move(...from)
  await page.mouse.down()
  for (const spot of others) await page.mouse.move(...spot, { steps: 2 })
  await beforeRelease()
  await page.mouse.up()
}

async function type(page, label, text) {
  await page.getByRole('textbox', { name: label, exact: true }).fill(text)
  await page.keyboard.press('Enter')
}

const middleOf = async (locator) => locator.boundingBox().then(({ y, height }) => y + height / 2)

test('clips, the loop, markers and lanes are edited by mouse and keys, each as one undo step', async () => {
  const { page, whole, xOf, clips } = await openMix()
  const y = whole.y + whole.height / 2
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key)
  }

  // Two pixels off the grid, which snapping makes up.
  await stroke(
    page,
    [
      [xOf(0) + 3, y],
      [xOf(2) + 5, y],
    ],
    async () => {
      expect(await page.getByRole('textbox', { name: 'At' }).inputValue()).toBe('0:02.000')
      expect(await clips()).toEqual([{ src: 'a.wav' }])
    },
  )
  await stroke(page, [
    [xOf(20) - 3, y],
    [xOf(12) - 3, y],
  ])
  await stroke(page, [
    [xOf(2) + 3, whole.y + 3],
    [xOf(3) + 3, whole.y + 3],
  ])
  await type(page, 'Gain', '-6')
  const edited = { src: 'a.wav', at: 2, from: 2, length: 10, fadeIn: 1, gain: -6 }
  expect(await clips()).toEqual([edited])
  await stroke(
    page,
    [
      [xOf(5), y],
      [xOf(9), y],
    ],
    () => press('Escape'),
  )
  await type(page, 'Length', 'soon')
  await page.getByText('“soon” cannot be read').waitFor()
  expect(await clips()).toEqual([edited])

  await withMixer(page, (mixer) => mixer.seek(8))
  await press('s')
  await stroke(page, [
    [xOf(10), y],
    [xOf(10) + 2, y + whole.height],
  ])
  await press('Control+d', 'Alt+ArrowRight')
  const later = { src: 'a.wav', from: 8, length: 4, gain: -6 }
  expect(await clips()).toEqual([{ ...edited, length: 6 }])
  expect(await clips(1)).toEqual([
    { ...later, at: 8 },
    { ...later, at: 12.5 },
  ])
  await press('Delete')
  expect(await clips(1)).toHaveLength(1)
  await press(...Array(5).fill('Control+z'))
  expect(await clips()).toEqual([edited])

  const rulerY = await middleOf(slider(page, 'Playhead'))
  await stroke(page, [
    [xOf(6), rulerY],
    [xOf(4), rulerY],
  ])
  expect(await valueAt(page, 'transport/loop')).toBe(true)
  await press('m')
  await type(page, 'Name', 'Chorus')
  await drag(page, button(page, 'Chorus'), [[xOf(3) - xOf(0), 0]])
  await press('.')
  expect(await savedMix(page)).toMatchObject({
    loop: { from: 4, to: 6 },
    markers: [{ at: 11, name: 'Chorus' }],
  })
  expect(await valueAt(page, 'transport/position')).toBe(11)

  await slider(page, 'a level').press('ArrowDown')
  await button(page, 'Add an automation lane').click()
  await button(page, 'a gain last touched').click()
  const lane = await page.locator('.curve').boundingBox()
  const points = async () => (await savedMix(page)).automation?.['ch/a/gain']
  await page.mouse.dblclick(xOf(4), lane.y + 40)
  await type(page, 'Value', '-20')
  await drag(page, page.locator('.point'), [[xOf(2) - xOf(0), 0]])
  expect(await points()).toEqual([[6, -20]])
  await press('d')
  await stroke(page, [
    [xOf(8), lane.y + 40],
    [xOf(10), lane.y + 1],
    [xOf(12), lane.y + 40],
  ])
  await withMixer(page, (mixer) => mixer.seek(10))
  expect(await valueAt(page, 'ch/a/level')).toBeCloseTo(12, 0)

  await press('ArrowRight')
  expect(await violations(page)).toEqual([])
  await press('Control+z')
  expect(await points()).toEqual([[6, -20]])
  await button(page, 'Clear a gain').click()
  expect(await points()).toBeUndefined()
})

test('zooming keeps the time under the pointer and reaches single samples; only rows in view are drawn', async () => {
  const { page, whole, xOf, clips } = await openMix({ hasTouch: true }, 30)
  const y = whole.y + whole.height / 2
  const canvas = page.locator('canvas.clip')
  const touches = await page.context().newCDPSession(page)
  const touch = async (...moments) => {
    for (const [index, xs] of [...moments, []].entries()) {
      const type = index === 0 ? 'touchStart' : xs.length ? 'touchMove' : 'touchEnd'
      await touches.send('Input.dispatchTouchEvent', { type, touchPoints: xs.map((x, id) => ({ x, y, id })) })
    }
  }
  const position = () => valueAt(page, 'transport/position')
  expect(await page.locator('.lane').count()).toBeLessThan(20)

  await touch([xOf(8), xOf(12)], [xOf(7), xOf(13)], [xOf(6), xOf(14)])
  await touch([xOf(10)], [xOf(9)], [xOf(8)])
  await touch([xOf(14)])
  await expect.poll(position).toBeCloseTo(13, 1)
  await touch([xOf(12)], [xOf(13)], [xOf(14)])
  await expect.poll(async () => (await clips())[0].at).toBe(1)

  await page.keyboard.press('Control+z')
  await page.keyboard.press('z')
  await page.mouse.move(xOf(5), y)
  await page.keyboard.down('Control')
  await page.mouse.wheel(0, -100)
  await page.keyboard.up('Control')
  await page.locator('.time-scroll').waitFor()
  await page.mouse.click(xOf(5), y)
  expect(await position()).toBeCloseTo(5, 1)

  await withMixer(page, (mixer) => mixer.seek(10))
  for (let step = 0; step < 11; step++) await page.keyboard.press('+')
  const inkedShares = () =>
    canvas.evaluate((element) =>
      [0.25, 0.75].map((down) => {
        const { data } = element.getContext('2d').getImageData(0, element.height * down, element.width, 1)
        return data.filter((alpha, index) => index % 4 === 3 && alpha).length / element.width
      }),
    )
  // The stored waveform would show a block 30 frames wide, on both sides of the middle.
  await expect.poll(inkedShares).toSatisfy(([above, below]) => above === 0 && below > 0 && below < 0.01)
  expect((await canvas.boundingBox()).width).toBeLessThan(1440)

  await withMixer(page, (mixer) => mixer.load({ ...mixer.toJSON(), channels: [{ id: 'live' }] }))
  await page.getByText('0:30', { exact: true }).waitFor()
})
