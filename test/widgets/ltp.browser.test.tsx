import { expect, test } from 'vitest'
import { userEvent } from 'vitest/browser'
import { Ltp, panPosition } from '../../src/widgets/index.ts'
import { centreOf, mouse, offset, touch } from './input.ts'
import { HEIGHT, mount, ONE_GESTURE, percentage } from './stage.tsx'

const ltp = (props = {}) =>
  mount({ level: 40, pan: 20 }, (bind, { pan }) => (
    <Ltp
      {...bind('level')}
      quantity={percentage}
      rotationLabel="pan"
      rotationQuantity={panPosition}
      rotation={pan}
      onRotate={bind('pan').onChange}
      width={100}
      height={HEIGHT}
      {...props}
    />
  ))
const near = (level, pan) => ({ level: expect.closeTo(level, 1), pan: expect.closeTo(pan, 1) })

test.each([
  ['a drag moves the travel only', {}, {}, near(60, 20)],
  ['Alt-drag rotates only', {}, { alt: true }, near(40, 70)],
  ['Ctrl-drag rotates only', {}, { ctrl: true }, near(40, 70)],
  ['freestyle moves both, the full rotation in a track’s length', { freestyle: true }, {}, near(60, 70)],
])('%s', async (_, props, keys, expected) => {
  const { values, log, at } = await ltp(props)
  await mouse.drag(at('level'), 50, -40, keys)
  expect(values).toEqual(expected)
  expect(log).toEqual(ONE_GESTURE)
})

test('Alt may come and go in mid-drag, with no jump and in one gesture', async () => {
  const { values, log, at } = await ltp()
  await mouse.down(at('level'))
  for (const alt of [false, true, false]) await mouse.moveBy(30, -20, { alt })
  await mouse.up()
  expect(values).toEqual(near(60, 50))
  expect(log).toEqual(ONE_GESTURE)
})

test('the wheel moves the travel, and Alt-wheel the rotation', async () => {
  const { values, at } = await ltp()
  await mouse.moveTo(at('level'))
  await mouse.wheel(-100)
  expect(values).toEqual(near(42, 20))
  await mouse.wheel(100, { alt: true })
  expect(values).toEqual(near(42, 10))
})

test('left and right arrows rotate, and the rotation has its own slider to type into', async () => {
  const { values, slider } = await ltp()
  slider('level').focus()
  await userEvent.keyboard('{ArrowUp}{ArrowRight}{ArrowRight}{ArrowLeft}')
  expect(values).toEqual(near(41, 25))
  await userEvent.keyboard('{Tab}{Enter}L30{Enter}')
  expect(values).toEqual(near(41, -30))
})

test('Ctrl-click resets the travel, and with Alt the rotation', async () => {
  const { values, at } = await ltp()
  await mouse.click(at('level'), { ctrl: true })
  expect(values).toEqual({ level: 50, pan: 20 })
  await mouse.click(at('level'), { ctrl: true, alt: true })
  expect(values).toEqual({ level: 50, pan: 0 })
})

test.each([
  ['a click anywhere', () => mouse.click(mouse.at)],
  ['Esc', () => userEvent.keyboard('{Escape}')],
])('a double-click latches the pan to the bare pointer until %s', async (_, unlatch) => {
  const { values, log, at } = await ltp()
  await mouse.doubleClick(at('level'))
  await mouse.moveBy(70, 30)
  expect(values).toEqual(near(40, 90))
  await unlatch()
  await mouse.moveBy(-40, 0)
  expect(values).toEqual(near(40, 90))
  expect(log).toEqual(ONE_GESTURE)
})

test('after a double-tap the next touch rotates, and the one after slides', async () => {
  const { values, at } = await ltp()
  const cap = at('level')
  await touch.tap(cap)
  await touch.tap(cap)
  for (const expected of [near(40, 60), near(50, 60)]) {
    await touch.down(0, cap)
    await touch.move({ 0: offset(cap, 40, -20) })
    await touch.up(0)
    expect(values).toEqual(expected)
  }
})

test('two fingers twist it degree for degree, and the one that stays slides', async () => {
  const { values, log, at } = await ltp()
  const middle = offset(at('level'), 0, -40)
  const around = (deg) =>
    offset(middle, 40 * Math.sin((deg * Math.PI) / 180), -40 * Math.cos((deg * Math.PI) / 180))
  await touch.down(0, around(180))
  await touch.down(1, around(0))
  for (const deg of [27, 54]) await touch.move({ 0: around(180 + deg), 1: around(deg) })
  await touch.up(1)
  expect(values).toEqual(near(40, 20 + (54 / 135) * 100))
  expect(log).toEqual(ONE_GESTURE)
  await touch.move({ 0: offset(around(234), 0, -20) })
  expect(values).toEqual(near(50, 60))
})

test('the pointer grows tenfold while turning, and retracts on release', async () => {
  const { at, find } = await ltp({ pointerLength: 8 })
  const reach = () => find('.gw-face-needle').getBoundingClientRect().height
  await mouse.down(at('level'), { alt: true })
  await mouse.moveBy(-20, 0, { alt: true })
  await expect.poll(reach).toBeCloseTo(80)
  await mouse.up()
  await expect.poll(reach).toBe(0)
})

test('both readouts can follow the cap', async () => {
  const { at, find } = await ltp({ valueFollow: true })
  const before = centreOf(find('.gw-flag')).y
  await mouse.drag(at('level'), 0, 40)
  expect(centreOf(find('.gw-flag')).y).toBeCloseTo(before + 40, 1)
  expect([...find('.gw-flag').children].map((line) => line.textContent)).toEqual(['20.0', 'R20'])
})

test('the second finger of a twist may land beside it, but not far off', async () => {
  const { values, at } = await ltp({ width: 60 })
  const cap = at('level')
  await touch.down(0, cap)
  for (const [awayPx, expected] of [
    [180, near(40, 20)],
    [60, near(40, 20 + (45 / 135) * 100)],
  ]) {
    await touch.down(1, offset(cap, awayPx, 0))
    await touch.move({ 1: offset(cap, awayPx, awayPx) })
    await touch.up(1)
    expect(values).toEqual(expected)
  }
})

test('a second finger on the next LTP moves that one, and twists nothing', async () => {
  const { values, at } = await mount({ a: 40, b: 40, pan: 0 }, (bind, { pan }) =>
    ['a', 'b'].map((name) => (
      <Ltp
        key={name}
        {...bind(name)}
        quantity={percentage}
        rotationLabel="pan"
        rotationQuantity={panPosition}
        rotation={pan}
        onRotate={bind('pan').onChange}
        width={64}
        height={HEIGHT}
      />
    )),
  )
  const [cap, track] = [at('a'), offset(at('b'), 0, 50)]
  await touch.down(0, cap)
  await touch.down(1, track)
  await touch.move({ 0: offset(cap, 0, -40), 1: offset(track, 0, 40) })
  expect(values).toEqual({ a: expect.closeTo(60), b: expect.closeTo(20), pan: 0 })
})
