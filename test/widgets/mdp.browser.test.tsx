import { expect, onTestFinished, test, vi } from 'vitest'
import { userEvent } from 'vitest/browser'
import { Mdp, mdpCap, mdpCentre } from '../../src/widgets/index.ts'
import { centreOf, mouse, offset, touch } from './input.ts'
import { mount, ONE_GESTURE, percentage } from './stage.tsx'

const A = { id: 'a', label: 'A', x: -1, y: 0, angleDeg: 90, slide: 50, level: 50 }
const B = { id: 'b', label: 'B', x: 1, y: 0, angleDeg: 0, slide: 50, level: 50 }

/** The plane is 400 px square inside its margin: a unit is 100 px, and a track 150 px. */
async function mdp(a = {}, props = {}) {
  const stage = await mount({ a: { ...A, ...a }, b: B }, (bind, values) => (
    <div style={{ width: '454px', height: '454px' }}>
      <Mdp
        {...bind('plane')}
        sources={[values.a, values.b]}
        onChange={(change) => bind(change.id).onChange({ ...values[change.id], ...change })}
        bounds={{ minX: -2, maxX: 2, minY: -2, maxY: 2 }}
        trackLength={1.5}
        levelQuantity={percentage}
        {...props}
      />
    </div>
  ))
  return { ...stage, cap: stage.at('A slide') }
}
const changed = (source, changes) => ({
  ...source,
  ...Object.fromEntries(
    Object.entries({ x: source.x, y: source.y, ...changes }).map(([key, value]) => [
      key,
      expect.closeTo(value, 2),
    ]),
  ),
})

test('the cap lies along the track from its centre, and the centre follows from the cap', () => {
  const track = { length: 4, angleDeg: 30 }
  const cap = { x: 2, y: 1 + Math.sqrt(3) }
  expect(mdpCap({ x: 1, y: 1 }, track, 1)).toEqual(changed(cap, {}))
  expect(mdpCentre(cap, track, 1)).toEqual(changed({ x: 1, y: 1 }, {}))
})

test.each([
  ['dragging the cap slides the sound along the track', 0, [30, -40], {}, { slide: 70, x: -0.7 }],
  ['Shift slides a tenth as far', 0, [30, 0], { shift: true }, { slide: 52, x: -0.97 }],
  ['a right-drag turns the knob', 0, [40, 0], { button: 'right' }, { level: 70 }],
  ['dragging the track moves the whole', 50, [30, -40], {}, { x: -0.7, y: 0.4 }],
  ['the whole stops at the plane’s edge', 50, [-160, 0], {}, { x: -2 }],
  ['an end handle turns it about the cap', 90, [0, 90], {}, { angleDeg: 135 }],
  ['Ctrl-drag sets the height', 0, [0, -50], { ctrl: true }, { elevationDeg: 55 }],
])('%s', async (_, fromCapPx, [right, down], keys, changes) => {
  const { values, log, cap } = await mdp({ elevationDeg: 10 }, { editsElevation: true })
  await mouse.drag(offset(cap, fromCapPx, 0), right, down, keys)
  expect(values).toEqual({ a: changed({ ...A, elevationDeg: 10 }, changes), b: B })
  expect(log).toEqual(ONE_GESTURE)
})

test('a slide stops where the cap meets the edge, and the track stays put', async () => {
  const { values, cap, find } = await mdp({ x: -1.7 })
  const track = centreOf(find('[data-part=track]'))
  await mouse.drag(cap, -70, 0)
  expect(values.a).toEqual(changed(A, { x: -2, slide: 30 }))
  expect(centreOf(find('[data-part=track]')).x).toBeCloseTo(track.x, 1)
})

test('the wheel turns the knob, and with Alt or Ctrl the track, while the knob stays upright', async () => {
  const { values, cap, find } = await mdp()
  const pointer = () => find('.gw-face-pointer').getBoundingClientRect()
  await mouse.moveTo(offset(cap, 70, 0))
  await mouse.wheel(-100)
  const before = pointer()
  for (const keys of [{ alt: true }, { ctrl: true }]) for (const _ of [1, 2]) await mouse.wheel(-100, keys)
  expect(values.a).toEqual(changed(A, { level: 55, angleDeg: 102 }))
  expect(pointer()).toEqual(before)
})

test('a finger moves the whole only after a hold, which a glow shows', async () => {
  const { values, cap, find } = await mdp()
  const track = offset(cap, 55, 0)
  await touch.down(0, track)
  await expect.poll(() => find('[data-lifted]')).not.toBeNull()
  await touch.move({ 0: offset(track, 0, -50) })
  await touch.up(0)
  expect(values.a).toEqual(changed(A, { y: 0.5 }))
  expect(find('[data-lifted]')).toBeNull()
})

test('a finger that brushes the track moves nothing', async () => {
  const { values, cap } = await mdp()
  // The hold's timer is stopped, so that a slow machine cannot turn the brush into a hold.
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  onTestFinished(() => void vi.useRealTimers())
  await touch.down(0, offset(cap, 55, 0))
  await touch.move({ 0: offset(cap, 55, -50) })
  expect(values.a).toEqual(A)
})

test('with one finger on the cap, a second turns the knob', async () => {
  const { values, cap } = await mdp()
  await touch.down(0, cap)
  await touch.down(1, offset(cap, 0, 100))
  await touch.move({ 0: offset(cap, 30, 0), 1: offset(cap, 40, 100) })
  expect(values.a).toEqual(changed(A, { slide: 70, x: -0.7, level: 70 }))
})

test('two fingers twist the track', async () => {
  const { values, log, cap } = await mdp()
  await touch.down(0, offset(cap, -55, 0))
  await touch.down(1, offset(cap, 55, 0))
  await touch.move({ 0: offset(cap, -55, 55), 1: offset(cap, 55, -55) })
  await touch.up(0)
  expect(values.a).toEqual(changed(A, { angleDeg: 45 }))
  expect(log).toEqual(ONE_GESTURE)
})

test('two fingers slide two sources', async () => {
  const { values, cap, at } = await mdp()
  const other = at('B slide')
  await touch.down(0, cap)
  await touch.down(1, other)
  await touch.move({ 0: offset(cap, -30, 0), 1: offset(other, 0, -60) })
  expect(values).toEqual({ a: changed(A, { slide: 30, x: -1.3 }), b: changed(B, { slide: 90, y: 0.6 }) })
})

test('the keyboard reaches every value and the next source, and selects as it goes', async () => {
  const selected = new Set()
  const { values, slider } = await mdp({}, { onSelect: (id) => selected.add(id), editsElevation: true })
  slider('A slide').focus()
  await userEvent.keyboard(
    '{PageUp}{ArrowRight}{Tab}{ArrowUp}{Tab}{Enter}270{Enter}{Tab}{Tab}{Enter}1,5{Enter}{Tab}{End}n{Home}',
  )
  expect(values).toEqual({
    a: changed(A, { slide: 60, x: -0.85, level: 52, angleDeg: -90, y: 1.5, elevationDeg: 90 }),
    b: changed(B, { slide: 0, y: -0.75 }),
  })
  expect([...selected]).toEqual(['a', 'b'])
})

test('Ctrl-click resets the slide, or with Alt the knob, and Alt-click types', async () => {
  const { values, at } = await mdp({ slide: 70, level: 10 })
  await mouse.click(at('A slide'), { ctrl: true })
  await mouse.click(at('A slide'), { ctrl: true, alt: true })
  expect(values.a).toEqual(changed(A, { x: -1.3 }))
  await mouse.click(at('A slide'), { alt: true })
  await userEvent.keyboard('70{Enter}')
  expect(values.a).toEqual(changed(A, { slide: 70 }))
})

test('an underlay is given a box that is exactly the plane', async () => {
  const { find, cap } = await mdp(
    {},
    { children: <i style={{ position: 'absolute', left: '25%', top: '50%' }} /> },
  )
  expect(centreOf(find('i'))).toEqual(cap)
})
