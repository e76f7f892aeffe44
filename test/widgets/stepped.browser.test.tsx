import { expect, test } from 'vitest'
import { userEvent } from 'vitest/browser'
import { describeQuantity, Fader, Knob, panPosition, Selector, SuperKnob } from '../../src/widgets/index.ts'
import { centreOf, mouse, touch } from './input.ts'
import { HEIGHT, mount, ONE_GESTURE, percentage } from './stage.tsx'

const POSITIONS = ['Mic', 'Line', 'Inst', 'AES', 'USB']
const selector = (index, props = {}) =>
  mount({ input: index }, (bind) => <Selector {...bind('input')} positions={POSITIONS} {...props} />)

/** Clockwise from straight up. */
function pointerDeg(root) {
  const path = root.querySelector('.gw-face-pointer')
  const { x, y } = path.getPointAtLength(path.getTotalLength())
  return (Math.atan2(x, -y) * 180) / Math.PI
}

test.each([
  ['steps every 40 px', false, 1, -80, 3, 75],
  ['stops at its end', false, 3, -120, 4, 150],
  ['wraps when continuous', true, 3, -120, 1, 72],
])('a dragged selector %s', async (_, continuous, from, downPx, to, deg) => {
  const { values, log, at, root } = await selector(from, { continuous })
  await mouse.drag(at('input'), 0, downPx)
  expect(values.input).toBe(to)
  expect(pointerDeg(root)).toBeCloseTo(deg, 1)
  expect(log).toEqual(ONE_GESTURE)
})

test.each([
  [false, [4, 4, 3, 2]],
  [true, [4, 0, 4, 3]],
])('wheel and arrows take a selector one step at a time (continuous: %s)', async (continuous, expected) => {
  const { values, set, at, slider } = await selector(3, { continuous })
  await mouse.moveTo(at('input'))
  slider('input').focus()
  for (const step of [
    (up) => mouse.wheel(up ? -100 : 100),
    (up) => userEvent.keyboard(up ? '{ArrowRight}' : '{ArrowLeft}'),
  ]) {
    const seen = []
    for (const up of [true, true, false, false]) {
      await step(up)
      seen.push(values.input)
    }
    expect(seen).toEqual(expected)
    set('input', 3)
  }
})

test('a selector goes to a label that is clicked, tapped or typed, and resets', async () => {
  const { values, find, slider, at } = await selector(0, { resetValue: 2 })
  await mouse.click(centreOf(find('[data-index="3"]')))
  expect(slider('input').ariaValueText).toBe('AES')
  await touch.tap(centreOf(find('[data-index="1"]')))
  expect(values.input).toBe(1)
  await userEvent.keyboard('{Enter}us{Enter}')
  expect(values.input).toBe(4)
  await mouse.click(at('input'), { ctrl: true })
  expect(values.input).toBe(2)
})

const wave = describeQuantity({
  enumeration: true,
  shortLabel: 'Wav',
  scalePoints: [
    { value: 0, label: 'Sine' },
    { value: 1, label: 'Saw' },
    { value: 10, label: 'Noise' },
  ],
})

test('a knob keeps its place over a stepped parameter and shows the snapped value', async () => {
  const { values, set, at, root, find } = await mount({ wave: 0 }, (bind) => (
    <Knob {...bind('wave')} quantity={wave} valueText="below" showLabel />
  ))
  await mouse.drag(at('wave'), 0, -40)
  expect([values.wave, pointerDeg(root)]).toEqual([0, expect.closeTo(-90, 1)])
  await mouse.drag(at('wave'), 0, -40)
  expect([values.wave, pointerDeg(root)]).toEqual([1, expect.closeTo(-30, 1)])
  expect(find('.gw-knob').textContent).toBe('SawWav')
  set('wave', 10)
  await expect.poll(() => pointerDeg(root)).toBeCloseTo(150, 1)
})

test.each([
  ['an enumeration', wave, [1, 10, 1, 1]],
  ['an integer', describeQuantity({ max: 8, integer: true }), [1, 2, 1, 8]],
  ['a toggle', describeQuantity({ toggled: true }), [1, 1, 0, 1]],
])('a fader on %s takes whole steps from keys, wheel and typing', async (_, quantity, expected) => {
  const { values, at, slider } = await mount({ value: 0 }, (bind) => (
    <Fader {...bind('value')} quantity={quantity} width={90} height={HEIGHT} />
  ))
  await mouse.moveTo(at('value'))
  slider('value').focus()
  const seen = []
  for (const input of ['{ArrowUp}', -100, '{Shift>}{ArrowDown}{/Shift}', '{Enter}7.6{Enter}']) {
    await (typeof input === 'number' ? mouse.wheel(input) : userEvent.keyboard(input))
    seen.push(values.value)
  }
  expect(seen).toEqual(expected)
})

test('a super knob gives each target its value, through links that its buttons change', async () => {
  const { values, set, at, find } = await mount({ knob: 0.25, link: { type: 'left' } }, (bind, { link }) => (
    <SuperKnob
      {...bind('knob')}
      targets={[
        { label: 'Mix', quantity: percentage, link },
        { label: 'Pan', quantity: panPosition, link: { type: 'linked' } },
      ]}
      onChange={(knob, targets) => {
        set('knob', knob)
        set('targets', targets)
      }}
      onLinkChange={(_, link) => set('link', link)}
    />
  ))
  await mouse.click(centreOf(find('[aria-label^="Mix link"]')))
  await mouse.click(centreOf(find('[aria-label="Invert Mix"]')))
  await mouse.drag(at('knob'), 0, -130)
  expect(values.link).toEqual({ type: 'right', inverted: true })
  expect(values.targets).toEqual([expect.closeTo(20), expect.closeTo(80)])
})
