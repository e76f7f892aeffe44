import { expect, test } from 'vitest'
import { userEvent } from 'vitest/browser'
import { Fader, faderLevel, Readout } from '../../src/widgets/index.ts'
import { centreOf, mouse } from './input.ts'
import { HEIGHT, mount, ONE_GESTURE } from './stage.tsx'

async function typing() {
  const stage = await mount({ a: -20.04 }, (bind) => (
    <Fader {...bind('a')} quantity={faderLevel} width={64} height={HEIGHT} />
  ))
  await mouse.click(stage.at('a'), { alt: true })
  return stage
}

test.each([
  ['-6', -6],
  ['−6,5 dB', -6.5],
  ['-inf', -144],
  ['40', 12],
])('Alt-click, then %s, sets %d and gives the focus back', async (text, db) => {
  const { values, log, root, slider } = await typing()
  await userEvent.keyboard(`${text}{Enter}`)
  expect(values.a).toBe(db)
  expect(log).toEqual(ONE_GESTURE)
  expect(root.activeElement).toBe(slider('a'))
})

test.each(['3{Escape}', '{Enter}'])('%s closes the entry and changes nothing', async (keys) => {
  const { log, find } = await typing()
  expect(find('input').value).toBe('−20.0 dB')
  await userEvent.keyboard(keys)
  expect(find('input')).toBeNull()
  expect(log).toEqual([])
})

test('nonsense is refused visibly, and can be typed over', async () => {
  const { values, log, find } = await typing()
  await userEvent.keyboard('loud{Enter}')
  expect(find('input').ariaInvalid).toBe('true')
  expect(find('[role=alert]').textContent).toBe('Type −∞ dB to +12.0 dB')
  expect(log).toEqual([])
  await userEvent.keyboard('3{Enter}')
  expect(values.a).toBe(3)
})

test('clicking elsewhere accepts, and typing never reaches the page’s shortcuts', async () => {
  const { values, host } = await typing()
  const heard = []
  host.addEventListener('keydown', (event) => heard.push(event.key))
  await userEvent.keyboard('-3 dB')
  await mouse.click({ x: 20, y: 20 })
  expect(values.a).toBe(-3)
  expect(heard).toEqual([])
})

test('a readout types on a click or Enter, and resets on Ctrl-click', async () => {
  const { values, find } = await mount({ a: -20 }, (bind) => <Readout {...bind('a')} quantity={faderLevel} />)
  await mouse.click(centreOf(find('button')))
  await userEvent.keyboard('-6{Enter}')
  expect(find('button').textContent).toBe('−6.0 dB')
  await userEvent.keyboard('{Enter}3{Enter}')
  expect(values.a).toBe(3)
  await mouse.click(centreOf(find('button')), { ctrl: true })
  expect(values.a).toBe(0)
})
