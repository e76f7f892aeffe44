import { expect, test } from 'vitest'
import { userEvent } from 'vitest/browser'
import { createGang, Gca, gangChildren, moveGang, moveGangChild } from '../../src/widgets/index.ts'
import { centreOf, mouse, offset, touch } from './input.ts'
import { HEIGHT, mount, ONE_GESTURE, percentage } from './stage.tsx'

async function gca(children, props = {}) {
  const stage = await mount({ gang: createGang(percentage.scale, children) }, (bind, values) => (
    <Gca
      {...bind('gang')}
      quantity={percentage}
      value={values.gang.value}
      onChange={(value) => bind('gang').onChange(moveGang(values.gang, value))}
      members={gangChildren(values.gang).map((value, index) => ({ label: `child ${index}`, value }))}
      onMemberChange={(index, value) => bind('gang').onChange(moveGangChild(values.gang, index, value))}
      width={140}
      height={HEIGHT}
      {...props}
    />
  ))
  return { ...stage, children: () => gangChildren(stage.values.gang) }
}
const near = (values) => values.map((value) => expect.closeTo(value, 2))

test.each([
  ['cap', 0],
  ['track', 70],
])('dragging the %s adds the same amount to all', async (_, below) => {
  const { children, log, at } = await gca([30, 50, 70])
  await mouse.drag(offset(at('gang'), 0, below), 0, -20)
  expect(children()).toEqual(near([40, 60, 80]))
  expect(log).toEqual(ONE_GESTURE)
})

test('a gang pulled to the bottom, let go and brought back keeps its balance', async () => {
  const { children, at } = await gca([30, 50, 70])
  await mouse.drag(at('gang'), 0, 160)
  expect(children()).toEqual([0, 0, 20])
  await mouse.drag(at('gang'), 0, -100)
  expect(children()).toEqual(near([30, 50, 70]))
})

test.each([
  ['a double-click', (point) => mouse.doubleClick(point)],
  ['a right-click', (point) => mouse.click(point, { button: 'right' })],
  ['a double-tap', (point) => touch.tap(point).then(() => touch.tap(point))],
  ['V', (point) => mouse.click(point).then(() => userEvent.keyboard('v'))],
])('%s switches the screen, there and back', async (_, gesture) => {
  const views = []
  const { at, slider, log } = await gca([30, 50, 70], { onViewChange: (view) => views.push(view) })
  expect(slider('gang').textContent).toBe('50.0')
  await gesture(at('gang'))
  expect(slider('child 1')).not.toBeNull()
  await gesture(offset(at('gang'), 30, 0))
  expect(slider('child 1')).toBeNull()
  expect(views).toEqual(['micro', 'macro'])
  expect(log).toEqual([])
})

test('a bar moves its child alone; the cap waits, then settles on the new mean', async () => {
  const { children, log, at } = await gca([30, 50, 70], { view: 'micro' })
  const cap = at('gang')
  await mouse.down(at('child 0'))
  await mouse.moveBy(30, -60)
  expect(children()).toEqual(near([60, 50, 70]))
  expect(at('gang')).toEqual(cap)
  await mouse.up()
  await expect.poll(() => at('gang').y).toBeCloseTo(cap.y - 20, 1)
  expect(log).toEqual(ONE_GESTURE)
})

test('two fingers move two bars', async () => {
  const { children, at } = await gca([30, 50, 70], { view: 'micro' })
  const [first, last] = [at('child 0'), at('child 2')]
  await touch.down(0, first)
  await touch.down(1, last)
  await touch.move({ 0: offset(first, 0, -40), 1: offset(last, 0, 60) })
  expect(children()).toEqual(near([50, 50, 40]))
})

test('any of 24 children can be dragged, and reached by keyboard', async () => {
  const { children, at } = await gca(Array(24).fill(50), { view: 'micro' })
  await mouse.drag(at('child 17'), 0, -20)
  await userEvent.keyboard('{ArrowRight}{PageDown}{ArrowLeft}{ArrowLeft}{Enter}5{Enter}')
  expect(children()).toEqual(near(Object.assign(Array(24).fill(50), { 16: 5, 17: 60, 18: 40 })))
})

test('each track has a marker at its child’s value', async () => {
  const { root, at } = await gca([10, 50, 90])
  const heights = [...root.querySelectorAll('.gw-gca-marker')].map(
    (marker) => at('gang').y - centreOf(marker).y,
  )
  expect(heights).toEqual(near([-80, 0, 80]))
})

test('an RGB cap shows its children’s colour', async () => {
  const { slider } = await gca([100, 20, 60], { rgb: true })
  expect(getComputedStyle(slider('gang')).backgroundColor).toBe('rgb(255, 51, 153)')
})

test('a finger slides sideways to pick one of 24 bars, sees its name, and then moves that one alone', async () => {
  const { children, log, at, slider } = await gca(Array(24).fill(50), { view: 'micro' })
  const start = at('child 10')
  await touch.down(0, start)
  await touch.move({ 0: offset(start, 48, -3) })
  expect(slider('child 13').querySelector('.gw-flag').checkVisibility()).toBe(true)
  expect(log).toEqual([])
  await touch.move({ 0: offset(start, 48, -23) })
  await touch.move({ 0: offset(start, 90, -43) })
  await touch.up(0)
  expect(children()).toEqual(near(Object.assign(Array(24).fill(50), { 13: 70 })))
  expect(log).toEqual(ONE_GESTURE)
})
