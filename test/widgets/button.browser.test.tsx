import { describe, expect, test } from 'vitest'
import { Button } from '../../src/widgets/index.ts'
import { centreOf, clock, frame, key, mouse, touch } from './input.ts'
import { mount, ONE_GESTURE } from './stage.tsx'

const button = (a, props) => mount({ a }, (bind, { gone }) => !gone && <Button {...bind('a')} {...props} />)

function pressKey(element, name) {
  element.focus()
  return key('keyDown', name, { text: name === 'Enter' ? '\r' : name })
}

describe.each([
  ['mouse', (element) => mouse.down(centreOf(element)), () => mouse.up()],
  ['Space', (element) => pressKey(element, ' '), () => key('keyUp', ' ')],
  ['Enter', (element) => pressKey(element, 'Enter'), () => key('keyUp', 'Enter')],
  ['touch', (element) => touch.down(0, centreOf(element)), () => touch.up(0)],
])('by %s', (_, press, release) => {
  test.each([
    ['push', false, 0, true, false],
    ['power-window', false, 200, true, true],
    ['power-window', false, 320, true, false],
    ['power-window', true, 0, false, false],
    ['power-window', true, 320, false, true],
    ['latching', false, 200, true, false],
    ['latching', false, 320, true, true],
    ['latching', true, 0, false, false],
  ])('%s from %s, held %d ms, is %s and then %s', async (behaviour, before, ms, during, after) => {
    const { values, log, find } = await button(before, { behaviour })
    await press(find('button'))
    expect(values.a).toBe(during)
    clock.pass(ms)
    await release()
    await frame()
    expect(values.a).toBe(after)
    expect(log).toEqual(ONE_GESTURE)
  })

  test('a toggle goes round its states', async () => {
    const { values, find } = await button(0, { behaviour: 'toggle', states: 3 })
    for (const state of [1, 2, 0]) {
      await press(find('button'))
      await release()
      await expect.poll(() => values.a).toBe(state)
    }
  })
})

test('a push button lets go though the pointer has left it', async () => {
  const { values, find } = await button(false, { behaviour: 'push' })
  await mouse.drag(centreOf(find('button')), 200, 100)
  expect(values.a).toBe(false)
})

test.each([
  ['cancelled', () => touch.cancel()],
  ['unmounted', (stage) => stage.set('gone', true)],
])('a press that is %s is taken back', async (_, interrupt) => {
  const stage = await button(false, { behaviour: 'power-window' })
  await touch.down(0, centreOf(stage.find('button')))
  expect(stage.find('button').ariaPressed).toBe('true')
  await interrupt(stage)
  await expect.poll(() => stage.log).toEqual(ONE_GESTURE)
  expect(stage.values.a).toBe(false)
})

test.each(['power-window', 'latching'])('a screen reader’s click latches a %s button', async (behaviour) => {
  const { values, find } = await button(false, { behaviour })
  find('button').click()
  expect(values.a).toBe(true)
})
