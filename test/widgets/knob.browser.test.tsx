import { expect, test } from 'vitest'
import { userEvent } from 'vitest/browser'
import { Knob } from '../../src/widgets/index.ts'
import { centreOf, mouse } from './input.ts'
import { mount, percentage } from './stage.tsx'

const knob = (a, props = {}) =>
  mount({ a }, (bind) => <Knob {...bind('a')} quantity={percentage} {...props} />)

test.each([
  ['200 px is the range', {}, {}, 60],
  ['Ctrl+Alt halves the rate', {}, { ctrl: true, alt: true }, 40],
  ['fine pitch is a tenth', { finePitch: true }, {}, 24],
])('%s', async (_, props, keys, expected) => {
  const { values, at } = await knob(20, props)
  await mouse.drag(at('a'), 0, -80, keys)
  expect(values.a).toBeCloseTo(expected)
})

test('a notch of the wheel is 5%, a tenth of that with Shift, and a reset goes to the middle', async () => {
  const { values, at } = await knob(20)
  await mouse.moveTo(at('a'))
  await mouse.wheel(-120)
  expect(values.a).toBeCloseTo(25)
  await mouse.wheel(120, { shift: true })
  expect(values.a).toBeCloseTo(24.5)
  await mouse.click(at('a'), { button: 'middle' })
  expect(values.a).toBe(50)
})

test('it turns back from an end stop at once', async () => {
  const { values, at } = await knob(90)
  await mouse.down(at('a'))
  await mouse.moveBy(0, -100)
  await mouse.moveBy(0, 10)
  expect(values.a).toBeCloseTo(95)
})

test('an endless knob wraps by drag, key and wheel', async () => {
  const { values, at } = await knob(90, { endless: true })
  await mouse.drag(at('a'), 0, -30)
  expect(values.a).toBeCloseTo(5)
  await userEvent.keyboard('{PageDown}')
  expect(values.a).toBeCloseTo(95)
  await mouse.moveTo(at('a'))
  await mouse.wheel(-100)
  await mouse.wheel(-100)
  expect(values.a).toBeCloseTo(5)
})

test.each([
  ['standard', 0, -150],
  ['standard', 100, 150],
  ['panner', 0, -135],
  ['panner', 50, 0],
  ['dial', 25, 90],
])('a %s knob at %d points to %d°', async (knobStyle, value, deg) => {
  const { find, at } = await knob(value, { knobStyle, width: 100 })
  const [pointer, centre] = [centreOf(find('.gw-face-pointer')), at('a')]
  expect((Math.atan2(pointer.x - centre.x, centre.y - pointer.y) * 180) / Math.PI).toBeCloseTo(deg, 0)
})

test('markup in a label stays text, and a colour that is not one gives way to the theme', async () => {
  const { find } = await knob(20, { label: '<b>x</b>', showLabel: true, indicatorColor: 'url(/x.svg#a)' })
  expect(find('.gw-label').textContent).toBe('<b>x</b>')
  expect(getComputedStyle(find('.gw-face-arc')).stroke).toBe('rgb(51, 161, 253)')
})
