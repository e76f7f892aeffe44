import { describe, expect, onTestFinished, test } from 'vitest'
import { cdp } from 'vitest/browser'
import { Meter, MeterBridge } from '../../src/widgets/index.ts'
import { MeterPainter } from '../../src/widgets/meter/meter-painter.ts'
import { centreOf, frame, mouse } from './input.ts'
import { mount } from './stage.tsx'

const OK = [0x0a, 0xd4, 0x5c, 255]
const WARN = [0xd6, 0xec, 0x52, 255]
const CLIP = [0xc1, 0x20, 0x38, 255]
const WELL = [0x13, 0x14, 0x15, 255]
const UNITY = [255, 0, 255, 255]

async function setPixelRatio(deviceScaleFactor) {
  const set = (factor) =>
    cdp().send('Emulation.setDeviceMetricsOverride', {
      width: top.innerWidth,
      height: top.innerHeight,
      deviceScaleFactor: factor,
      mobile: false,
    })
  await set(deviceScaleFactor)
  onTestFinished(() => set(1))
  await expect.poll(() => devicePixelRatio).toBe(deviceScaleFactor)
}

/** A two-bar meter whose left bar is fed `db`. */
async function meter(db, { width = 30, height = 244, ...props } = {}) {
  const feed = { db, reads: 0, once: 0 }
  function read(peaks) {
    peaks[0] = Math.max(10 ** (feed.db / 20), feed.once)
    feed.once = 0
    feed.reads++
  }
  const stage = await mount({}, (_, { left = 0 }) => (
    <MeterBridge>
      <div style={{ position: 'relative', left: `${left}px`, width: `${width}px`, height: `${height}px` }}>
        <Meter label="Kick" bars={2} read={read} unityColor="#f0f" {...props} />
      </div>
    </MeterBridge>
  ))
  await expect.poll(() => feed.reads).toBeGreaterThan(1)
  const canvas = stage.find('canvas')
  /** The pixels down the middle of a bar, from the top of the travel to its bottom. */
  function column(bar) {
    const travel = stage.find('.gw-travel').getBoundingClientRect()
    const top = (travel.top - canvas.getBoundingClientRect().top) * devicePixelRatio
    const x = Math.floor(canvas.width * (bar ? 0.75 : 0.25))
    const { data } = canvas.getContext('2d').getImageData(x, top, 1, travel.height * devicePixelRatio)
    return Array.from({ length: data.length / 4 }, (_, row) => [...data.subarray(row * 4, row * 4 + 4)])
  }
  return { ...stage, feed, canvas, column }
}

const is = (expected) => (pixel) => String(pixel) === String(expected)

describe.each([1, 2])('at pixel ratio %d', (ratio) => {
  describe.each([
    [14, 120],
    [30, 244],
    [61, 533],
  ])('and %d × %d px', (width, height) => {
    const rows = (height - 44) * ratio
    const rowOf = (db) => ((6 - db) / 66) * rows

    test('colour belongs to the level, and red starts on the unity marker', async () => {
      await setPixelRatio(ratio)
      const { canvas, column } = await meter(6, { width, height })
      expect(canvas.width).toBe(width * ratio)
      const [lit, dark] = [column(0), column(1)]
      expect(lit[Math.floor(rowOf(-20))]).toEqual(OK)
      expect(lit[Math.floor(rowOf(-3))]).toEqual(WARN)
      expect(lit[Math.floor(rowOf(1))]).toEqual(CLIP)
      const row = Math.floor(rowOf(-9))
      const blend = (6 - ((row + 0.5) / rows) * 66 + 12) / 6
      for (const [channel, value] of lit[row].entries()) {
        expect(Math.abs(value - (OK[channel] + (WARN[channel] - OK[channel]) * blend))).toBeLessThan(2)
      }
      const lowestRed = lit.findLastIndex(is(CLIP))
      expect(lowestRed + 1).toBe(Math.round(rowOf(0)))
      expect(lit[lowestRed + 1]).toEqual(WARN)
      expect(dark.findLastIndex(is(UNITY))).toBe(lowestRed)
      expect(dark.filter(is(UNITY))).toHaveLength(ratio)
      expect(dark.filter(is(WELL))).toHaveLength(rows - ratio)
    })

    test('a −42..−12 meter is all green, even when over', async () => {
      await setPixelRatio(ratio)
      const { column } = await meter(3, { width, height, minDb: -42, maxDb: -12 })
      const betweenRoundedEnds = column(0).slice(1, -1)
      expect(betweenRoundedEnds.filter(is(OK))).toHaveLength(rows - 2)
    })
  })
})

test.each([
  [-27, {}, 100],
  [-61, {}, 0],
  [20 * Math.log10(0.25), { linear: true, minDb: Number.NEGATIVE_INFINITY, maxDb: 0 }, 50],
])('%d dBFS with %o lights %d px', async (db, props, rows) => {
  const { column } = await meter(db, props)
  expect(column(0).filter(is(OK))).toHaveLength(rows)
})

test('a peak of one reading latches the clip until it is clicked', async () => {
  const { feed, find, canvas } = await meter(-30)
  const lamps = () =>
    [0.25, 0.75].map((x) => [...canvas.getContext('2d').getImageData(x * canvas.width, 3, 1, 1).data])
  feed.once = 1.01
  await expect.poll(lamps).toEqual([CLIP, WELL])
  await expect.poll(() => canvas.ariaValueText).toBe('−30 dBFS')
  expect(lamps()).toEqual([CLIP, WELL])
  await mouse.click(centreOf(find('button')))
  await expect.poll(lamps).toEqual([WELL, WELL])
  expect(find('button')).toBeNull()
})

test('off screen it does not read, and a clip from then latches on its return', async () => {
  const { feed, find, set } = await meter(-30)
  set('left', -5000)
  async function readsInThreeFrames() {
    const before = feed.reads
    for (let count = 0; count < 3; count++) await frame()
    return feed.reads - before
  }
  await expect.poll(readsInThreeFrames).toBe(0)
  feed.once = 2
  set('left', 0)
  await expect.poll(() => find('button')?.ariaLabel).toBe('Kick clipped: clear')
})

test('a steady meter is not painted again until the theme changes', async () => {
  const { host, canvas, column } = await meter(-30)
  canvas.getContext('2d').clearRect(0, 0, canvas.width, canvas.height)
  for (let count = 0; count < 3; count++) await frame()
  expect(column(0).at(-20)).toEqual([0, 0, 0, 0])
  host.style.setProperty('--gw-meter-ok', 'rgb(0 0 255)')
  await expect.poll(() => column(0).at(-20)).toEqual([0, 0, 255, 255])
})

test('it stays sharp when the pixel ratio changes under it', async () => {
  const { canvas } = await meter(-30)
  await setPixelRatio(2)
  await expect.poll(() => canvas.width).toBe(60)
})

test('a peak from long ago, while it was out of sight, lights the clip lamp but no bar', async () => {
  const { feed, find, set, column } = await meter(-100)
  set('left', -5000)
  async function readsWhileAPeakIsHeld() {
    const before = feed.reads
    await new Promise((resolve) => setTimeout(resolve, 1600))
    return feed.reads - before
  }
  for (let count = 0; count < 3; count++) await frame()
  await expect.poll(readsWhileAPeakIsHeld, { timeout: 20_000 }).toBe(0)
  feed.once = 2
  set('left', 0)
  await expect.poll(() => find('button')).not.toBeNull()
  expect(column(0)).toEqual(column(1))
})

test('a bar leaves no trace of where it has been', () => {
  const levels = [-70, -59.5, -58, -30, -29.8, -0.3, 0, 0.3, 6]
  const states = levels.flatMap((levelDb) => [
    { levelDb, peakDb: levelDb, clipped: false },
    { levelDb, peakDb: levelDb + 5, clipped: true },
  ])
  const canvas = document.body.appendChild(document.createElement('canvas'))
  onTestFinished(() => canvas.remove())
  canvas.style = 'border-color: red black lime yellow; color: white'
  canvas.height = 200
  const context = canvas.getContext('2d', { willReadFrequently: true })
  function pixelsAfter(...steps) {
    canvas.width = 7
    const painter = new MeterPainter(canvas, { bars: 1, minDb: -60, maxDb: 6, showUnity: true }, 1)
    for (const step of steps) painter.paint([step])
    return context.getImageData(0, 0, 7, 200).data
  }
  for (const now of states) {
    const fresh = pixelsAfter(now)
    for (const before of states) {
      const errors = pixelsAfter(before, now).map((value, at) => Math.abs(value - fresh[at]))
      // The shading of a round corner varies a little with the bar's length.
      expect(Math.max(...errors), JSON.stringify({ before, now })).toBeLessThan(48)
    }
  }
})
