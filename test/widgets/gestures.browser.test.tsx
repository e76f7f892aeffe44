import { useRef } from 'preact/hooks'
import { expect, test } from 'vitest'
import { useGestures } from '../../src/widgets/gestures/use-gestures.ts'
import { centreOf, mouse, offset, touch } from './input.ts'
import { mount } from './stage.tsx'

async function surface(options = {}) {
  const heard = []
  function Surface() {
    const root = useRef(null)
    useGestures(root, {
      ...options,
      click: () => heard.push('click'),
      drag: ({ button }) => ({
        move: ({ rightPx, upPx }) => heard.push(`${button} ${rightPx} ${upPx}`),
        end: () => heard.push('end'),
      }),
    })
    return <section ref={root} style={{ width: '100px', height: '100px', touchAction: 'none' }} />
  }
  const { find } = await mount({}, () => <Surface />)
  return { heard, middle: centreOf(find('section')) }
}

test.each(['left', 'middle', 'right'])('a %s-button drag is reported in two dimensions', async (button) => {
  const { heard, middle } = await surface({ usesRightButton: true })
  await mouse.drag(middle, 40, -20, { button })
  expect(heard).toEqual([`${button} 20 10`, `${button} 20 10`, 'end'])
})

test('a press that trembles by a pixel is still a click', async () => {
  const { heard, middle } = await surface()
  await mouse.drag(middle, 0, 1)
  expect(heard).toEqual(['click'])
})

test('a long press is no click, and may go on into a drag', async () => {
  let longPresses = 0
  const { heard, middle } = await surface({ longPress: () => longPresses++ })
  await touch.down(0, middle)
  await expect.poll(() => longPresses).toBe(1)
  await touch.up(0)
  await touch.down(0, middle)
  await expect.poll(() => longPresses).toBe(2)
  await touch.move({ 0: offset(middle, 30, 0) })
  await touch.up(0)
  expect(heard).toEqual(['left 30 0', 'end'])
})
