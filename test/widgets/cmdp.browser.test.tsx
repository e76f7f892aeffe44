import { expect, onTestFinished, test, vi } from 'vitest'
import { userEvent } from 'vitest/browser'
import { Cmdp } from '../../src/widgets/index.ts'
import { centreOf, mouse, offset, touch } from './input.ts'
import { mount, ONE_GESTURE, percentage } from './stage.tsx'

const source = (id, azimuthDeg, group) => ({ id, label: id, azimuthDeg, distance: 50, level: 50, group })
const SOURCES = [source('A', 90, 'g'), source('B', -170, 'g'), source('C', 0, 'h')]
const GROUPS = [
  { id: 'g', label: 'Drums' },
  { id: 'h', label: 'Keys' },
]
const merged = (items, changes) =>
  items.map((item) => ({ ...item, ...changes.find(({ id }) => id === item.id) }))

/** At its usual size the rings are at 52 and 200 px, so a spoke is 148 px and half way is 126 px out. */
async function cmdp({ sources = SOURCES, groups = GROUPS, size = [800, 460], ...props } = {}) {
  const calls = []
  const stage = await mount({ sources, groups }, (bind, values) => (
    <div style={{ width: `${size[0]}px`, height: `${size[1]}px` }}>
      <Cmdp
        {...bind('room')}
        {...values}
        onChange={(changes) => {
          calls.push(changes)
          bind('sources').onChange(merged(values.sources, changes))
        }}
        onGroupChange={(change) => bind('groups').onChange(merged(values.groups, [change]))}
        levelQuantity={percentage}
        distanceQuantity={percentage}
        marginPx={30}
        {...props}
      />
    </div>
  ))
  return { ...stage, calls, head: centreOf(stage.find('.gw-panner-area')), a: () => stage.values.sources[0] }
}
const near = (values) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, 1)]))

test('azimuth 0 is ahead and positive is left, for sources and underlay alike', async () => {
  const underlay = (place) => {
    const { x, y } = place(-90, 100, 10)
    return <i style={{ position: 'absolute', left: `${x}px`, top: `${y}px` }} />
  }
  const { at, head, find, slider } = await cmdp({ underlay, speakerDistance: 50 })
  expect(at('A distance')).toEqual(near(offset(head, -126, 0)))
  expect(at('C distance')).toEqual(near(offset(head, 0, -126)))
  expect(centreOf(find('i'))).toEqual(near(offset(head, 210, 0)))
  expect(find('.gw-cmdp-speakers').r.baseVal.value).toBe(126)
  expect(slider('A azimuth').ariaValueText).toBe('L90°')
})

test.each([
  ['a drag sets the distance', 126, [-37, 20], {}, { distance: 75 }],
  ['Alt-drag sets the azimuth', 126, [0, -126], { alt: true }, { azimuthDeg: 45 }],
  ['a middle-drag sets the azimuth', 126, [0, 126], { button: 'middle' }, { azimuthDeg: 135 }],
  ['dragging the spoke sets the azimuth, through the back', 180, [280, 100], {}, { azimuthDeg: -135 }],
  ['a right-drag sets the level', 126, [40, 0], { button: 'right' }, { level: 70 }],
])('%s', async (_, outPx, [right, down], keys, changes) => {
  const { a, head, log } = await cmdp()
  await mouse.drag(offset(head, -outPx, 0), right, down, keys)
  expect(a()).toEqual({ ...SOURCES[0], ...near(changes) })
  expect(log).toEqual(ONE_GESTURE)
})

test('Alt may come and go in mid-drag, with no jump', async () => {
  const { a, at, head, log } = await cmdp()
  await mouse.down(at('A distance'))
  await mouse.moveBy(-37, 0)
  await mouse.moveTo(offset(head, 0, -163), { alt: true })
  await mouse.moveBy(0, 74)
  await mouse.up()
  expect(a()).toMatchObject(near({ azimuthDeg: 0, distance: 25 }))
  expect(log).toEqual(ONE_GESTURE)
})

test('the wheel sets the level, and Alt-wheel turns 3° a notch even once the cap has left the pointer', async () => {
  const { a, at } = await cmdp()
  await mouse.moveTo(at('A distance'))
  await mouse.wheel(100)
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  onTestFinished(() => void vi.useRealTimers())
  for (let notch = 0; notch < 8; notch++) await mouse.wheel(-100, { alt: true })
  expect(a()).toMatchObject(near({ level: 45, azimuthDeg: 66 }))
})

test('each finger has its own source, and a spare one sets the level', async () => {
  const { values, at, head } = await cmdp()
  const [cap, spoke] = [at('A distance'), offset(head, 0, -180)]
  await touch.down(0, cap)
  await touch.down(1, offset(cap, 0, 90))
  await touch.down(2, spoke)
  await touch.move({ 0: offset(cap, 37, 0), 1: offset(cap, 0, 50), 2: offset(spoke, 180, 0) })
  expect(values.sources).toMatchObject([
    near({ distance: 25, level: 70 }),
    SOURCES[1],
    near({ azimuthDeg: -45 }),
  ])
})

test('the keyboard moves, types and mutes', async () => {
  const { values, slider } = await cmdp()
  slider('A distance').focus()
  await userEvent.keyboard('{PageUp}{ArrowLeft}mn{Tab}{Enter}R30{Enter}{Tab}{End}n{Tab}{Enter}30{Enter}')
  expect(values.sources).toMatchObject([
    { ...near({ distance: 60, azimuthDeg: 91 }), muted: true },
    { azimuthDeg: -30, level: 100 },
    { azimuthDeg: 30 },
  ])
})

test('a group rotates in one change for all its members, and in one gesture', async () => {
  const grabbed = []
  const { values, calls, at } = await cmdp({ onGrab: (ids) => grabbed.push(ids) })
  await mouse.drag(at('Rotate Drums'), 0, -50)
  expect(values.sources).toMatchObject([0, 100, 0].map((azimuthDeg) => near({ azimuthDeg })))
  expect(calls.map((changes) => changes.map(({ id }) => id).join())).toEqual(['A,B', 'A,B'])
  expect(grabbed).toEqual([['A', 'B']])
})

test.each([
  ['Hide Drums', ['C']],
  ['Mute Drums', ['A, muted', 'B, muted', 'C']],
  ['Solo Drums', ['A', 'B', 'C, muted']],
])('%s leaves %j', async (button, names) => {
  const { root, find } = await cmdp()
  await mouse.click(centreOf(find(`[aria-label="${button}"]`)))
  expect([...root.querySelectorAll('.gw-source')].map((element) => element.ariaLabel)).toEqual(names)
})

test.each([
  [560, 48],
  [260, 24],
])(
  'with 48 sources in %d px, at least %d labels show, whole and clear of each other and the caps',
  async (side, least) => {
    const sources = Array.from({ length: 48 }, (_, index) => ({
      ...source(`Violin ${index}`, index * 7.5 - 180),
      distance: 80,
    }))
    const { root } = await cmdp({ sources, groups: [], size: [side, side] })
    const labels = [...root.querySelectorAll('.gw-source-label')]
    const boxes = [...labels, ...root.querySelectorAll('.gw-source-cap')].map((element) =>
      element.getBoundingClientRect(),
    )
    const shared = (a, b) => Math.min(a.right - b.left, b.right - a.left, a.bottom - b.top, b.bottom - a.top)
    expect(labels.length).toBeGreaterThanOrEqual(least)
    for (const [index, label] of labels.entries()) {
      expect(label.scrollWidth).toBeLessThanOrEqual(label.clientWidth)
      expect(Math.max(...boxes.slice(index + 1).map((box) => shared(box, boxes[index])))).toBeLessThanOrEqual(
        1,
      )
    }
  },
)

test('a press selects a source, even one that kept the focus while another was selected', async () => {
  const selected = []
  const { at, slider, find } = await cmdp({ selectedId: 'B', onSelect: (id) => selected.push(id) })
  expect(find('[aria-current]').ariaLabel).toBe('B')
  slider('A distance').focus()
  await mouse.click(at('A distance'))
  expect(selected).toEqual(['A', 'A'])
})
