import { expect, test } from 'vitest'
import { userEvent } from 'vitest/browser'
import { Fader, faderLevel } from '../../src/widgets/index.ts'
import { clock, frame, key, mouse, offset, touch } from './input.ts'
import { dbAtPosition, HEIGHT, mount, ONE_GESTURE, percentage, positionOfDb } from './stage.tsx'

const fader = (props) => <Fader quantity={percentage} width={64} height={HEIGHT} {...props} />
const plain = (a, options) =>
  mount({ a }, (bind, values) => !values.gone && fader({ ...bind('a'), disabled: values.disabled }), options)
const level = (a) => mount({ a }, (bind) => fader({ ...bind('a'), quantity: faderLevel }))

test.each([{}, { pen: true }])(
  'a drag keeps the cap under the pointer, as one gesture (%o)',
  async (device) => {
    const { values, log, at } = await level(-20)
    const start = at('a')
    await mouse.drag(start, 0, -40, device)
    expect(values.a).toBeCloseTo(dbAtPosition(positionOfDb(-20) + 40 / 200), 3)
    expect(at('a').y).toBeCloseTo(start.y - 40, 1)
    expect(log).toEqual(ONE_GESTURE)
  },
)

test('grabbing the track far from the cap makes no jump', async () => {
  const { values, log, at } = await plain(20)
  await mouse.down(offset(at('a'), 0, -120))
  expect(log).toEqual([])
  await mouse.moveBy(0, -10)
  expect(values.a).toBeCloseTo(25)
})

test('a drag survives leaving the control, and returns from silence to the very value it left', async () => {
  const { values, at } = await level(-7.3)
  await mouse.down(at('a'))
  await mouse.moveBy(300, 250)
  expect(values.a).toBe(-144)
  await mouse.moveBy(0, -250)
  expect(values.a).toBe(-7.3)
})

test('Shift is a tenth, and may come and go in mid-drag', async () => {
  const { values, at } = await plain(20)
  await mouse.down(at('a'))
  await mouse.moveBy(0, -20)
  await mouse.moveBy(0, -20, { shift: true })
  expect(values.a).toBeCloseTo(31)
  await mouse.moveBy(0, -20)
  expect(values.a).toBeCloseTo(41)
})

test('a drag lingers on unity, and a fine one leaves it at once', async () => {
  const { values, at } = await level(dbAtPosition(positionOfDb(0) - 0.1))
  await mouse.down(at('a'))
  for (const up of [19, 1, 1]) {
    await mouse.moveBy(0, -up)
    expect(values.a).toBe(0)
  }
  await mouse.moveBy(0, -2, { shift: true })
  expect(values.a).toBeCloseTo(dbAtPosition(positionOfDb(0) + 0.001), 4)
})

test('the cap shows the value its owner allows', async () => {
  const { at, slider } = await plain(50, { limit: (value) => Math.min(value, 60) })
  const start = at('a')
  await mouse.down(start)
  await mouse.moveBy(0, -80)
  expect(at('a').y).toBeCloseTo(start.y - 20, 1)
  expect(slider('a').ariaValueNow).toBe('60')
})

test.each([{ ctrl: true }, { meta: true }, { button: 'middle' }])('a click with %o resets', async (how) => {
  const { values, log, at } = await level(-20)
  await mouse.click(at('a'), how)
  expect(values.a).toBe(0)
  expect(log).toEqual(ONE_GESTURE)
})

test.each([{ ctrl: true }, { alt: true }])('a drag with %o is not a click', async (how) => {
  const { values, at, find } = await plain(20)
  await mouse.drag(at('a'), 0, -20, how)
  expect(values.a).toBeCloseTo(30)
  expect(find('input')).toBeNull()
})

test.each([
  ['{ArrowUp}', -5],
  ['{ArrowLeft}', -7],
  ['{Shift>}{ArrowUp}{/Shift}', -5.9],
  ['{PageUp}', 0],
  ['{PageDown}', -12],
  ['{Home}', -144],
  ['{End}', 12],
  ['{Home}{ArrowUp}', -72],
])('%s takes −6 dB to %d', async (keys, db) => {
  const { values, at } = await level(-6)
  await mouse.click(at('a'))
  await userEvent.keyboard(keys)
  expect(values.a).toBe(db)
})

test('a held key is one gesture', async () => {
  const { values, log, slider } = await level(-6)
  slider('a').focus()
  for (const autoRepeat of [false, true, true]) await key('keyDown', 'ArrowUp', { autoRepeat })
  await key('keyUp', 'ArrowUp')
  expect(values.a).toBe(-3)
  expect(log).toEqual(ONE_GESTURE)
})

test('Space and shortcuts reach the page untouched', async () => {
  const { host, log, slider } = await level(-6)
  const heard = []
  host.addEventListener('keydown', (event) => event.defaultPrevented || heard.push(event.key))
  slider('a').focus()
  await userEvent.keyboard(' {Control>}{ArrowUp}{/Control}')
  expect(heard).toEqual([' ', 'Control', 'ArrowUp'])
  expect(log).toEqual([])
})

test('it is a slider with a range and a text with its unit', async () => {
  const { ariaValueMin, ariaValueMax, ariaValueText } = (await level(-6)).slider('a')
  expect([ariaValueMin, ariaValueMax, ariaValueText]).toEqual(['-144', '12', '−6.0 dB'])
})

test('a trackpad moves as far as a wheel for the same distance, and the gesture ends by itself', async () => {
  const { values, log, at } = await plain(50)
  await mouse.moveTo(at('a'))
  await mouse.wheel(-100)
  await expect.poll(() => log).toEqual(ONE_GESTURE)
  const notch = values.a - 50
  expect(notch).toBeGreaterThan(0)
  for (let step = 0; step < 10; step++) await mouse.wheel(-10)
  expect(values.a).toBeCloseTo(50 + 2 * notch)
})

const scroller = (style, children) => (
  <div class="scroller" style={{ overflow: 'auto', ...style }}>
    <div style={{ width: '2000px', height: '2000px', paddingTop: '60px' }}>{children}</div>
  </div>
)

test('a fader that scrolls under the pointer does not take the wheel', async () => {
  const { log, find } = await mount({ a: 50 }, (bind) =>
    scroller({ width: '200px', height: '300px' }, fader(bind('a'))),
  )
  const box = find('.scroller').getBoundingClientRect()
  await mouse.moveTo(offset(box, 40, 30))
  for (const top of [60, 120, 180]) {
    clock.pass(1000)
    await mouse.wheel(60)
    await expect.poll(() => find('.scroller').scrollTop).toBe(top)
  }
  expect(log).toEqual([])
})

test('a sideways wheel, or a sideways swipe off the cap, scrolls the strips', async () => {
  const { log, find, at } = await mount({ a: 90 }, (bind) =>
    scroller({ width: '200px', height: '320px' }, fader(bind('a'))),
  )
  const track = offset(at('a'), 0, 100)
  await mouse.moveTo(track)
  await mouse.wheel(2, { deltaX: 10 })
  await expect.poll(() => find('.scroller').scrollLeft).toBe(10)
  await touch.down(0, track)
  for (const right of [-8, -30, -60, -90]) await touch.move({ 0: offset(track, right, right / 10) })
  await expect.poll(() => find('.scroller').scrollLeft).toBeGreaterThan(40)
  expect(log).toEqual([])
})

test('two fingers move two faders, each its own', async () => {
  const { values, at } = await mount({ a: 50, b: 50 }, (bind) => [fader(bind('a')), fader(bind('b'))])
  const [a, b] = [at('a'), at('b')]
  await touch.down(0, a)
  await touch.down(1, b)
  await touch.move({ 0: offset(a, 0, -40), 1: offset(b, 0, 60) })
  await touch.up(0)
  await touch.move({ 1: offset(b, 0, 80) })
  expect(values.a).toBeCloseTo(70)
  expect(values.b).toBeCloseTo(10)
})

test.each([
  ['a cancelled touch', () => touch.cancel()],
  ['unmounting', (stage) => stage.set('gone', true)],
  ['disabling', (stage) => stage.set('disabled', true)],
])('%s releases the grab', async (_, interrupt) => {
  const stage = await plain(50)
  const start = stage.at('a')
  await touch.down(0, start)
  await touch.move({ 0: offset(start, 0, -40) })
  expect(stage.log).toEqual(['grab', 'change'])
  await interrupt(stage)
  await expect.poll(() => stage.log).toEqual(ONE_GESTURE)
})

test('a disabled fader takes no input', async () => {
  const { log, set, at, slider } = await plain(50)
  set('disabled', true)
  await frame()
  await mouse.drag(at('a'), 0, -40)
  slider('a').focus()
  await userEvent.keyboard('{ArrowUp}')
  expect(log).toEqual([])
})
