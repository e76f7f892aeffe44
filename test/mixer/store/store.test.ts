import { afterEach, expect, test, vi } from 'vitest'
import { addBus } from '../../../src/mix/edits/bus-edits.ts'
import { removeChannels, setChannelAppearance } from '../../../src/mix/edits/channel-edits.ts'
import { LocalClient } from '../../../src/mixer/local-client.ts'
import { PACKET_FRAMES } from '../../../worklets/engine/playback/packet.ts'
import { openLive } from '../../support/live-session.ts'
import { largestError, mixOf, noise, RATE, steady } from '../../support/signals.ts'

const NAMES = ['a', 'b', 'c']
const audio = Object.fromEntries(NAMES.map((name) => [name, [steady(RATE, 0.1)]]))
const open = (rest) => openLive(mixOf(NAMES, rest), audio)

afterEach(() => vi.useRealTimers())

test('a command from a consumer waits until every consumer has had the change set before it', () => {
  const { session, set } = open()
  const seen = []
  const consume = (name, then = () => {}) =>
    session.store.consume(({ values, after }) => {
      then(values)
      seen.push([name, [...values.keys()], session.mix.peek() === after])
    })
  consume('first', (values) => values.has('ch/a/pan') && set({ 'ch/b/pan': 2 }))
  consume('second')
  set({ 'ch/a/pan': 1 })
  expect(seen).toEqual([
    ['first', ['ch/a/pan'], true],
    ['second', ['ch/a/pan'], true],
    ['first', ['ch/b/pan'], true],
    ['second', ['ch/b/pan'], true],
  ])
})

test('a listener can write, and reads back what it wrote', () => {
  const { session, set } = open()
  let readBack: unknown
  session.subscribe('ch/a/pan', (_address, value) => {
    set({ 'ch/b/pan': -value })
    readBack = session.get('ch/b/pan')
  })
  set({ 'ch/a/pan': 30 })
  expect(readBack).toBe(-30)
})

test('a pan that is moved during a scene’s fade is undone alone, and the fade goes on', () => {
  vi.useFakeTimers()
  const { session, set } = open({
    scenes: [{ id: 's', strips: ['ch/a'], values: { 'ch/a/trim': 10 } }],
    values: { 'scene/s/fade': 2 },
  })
  const now = () => [session.get('ch/a/trim'), session.get('ch/b/pan')]
  set({ 'scene/s/recall': true })
  vi.advanceTimersByTime(500)
  set({ 'ch/b/pan': 40 })
  vi.advanceTimersByTime(500)
  session.step('undo')
  expect(now()).toEqual([expect.closeTo(5), 0])
  vi.advanceTimersByTime(1000)
  expect(now()).toEqual([10, 0])
  session.step('redo')
  expect(now()).toEqual([10, 40])
  session.step('undo')
  session.step('undo')
  expect(now()).toEqual([0, 0])
})

test('a recall that was undone during its fade is redone whole, and is still one step', () => {
  vi.useFakeTimers()
  const { session, set } = open({
    scenes: [{ id: 's', strips: ['ch/a'], values: { 'ch/a/trim': 10 } }],
    values: { 'scene/s/fade': 2 },
  })
  set({ 'scene/s/recall': true })
  vi.advanceTimersByTime(500)
  const trims = ['undo', 'redo', 'undo', 'redo'].map((step) => session.step(step) ?? session.get('ch/a/trim'))
  expect(trims).toEqual([0, 10, 0, 10])
})

test.each(['#', 'ch/a/#', 'ch/+/send/+/pan', 'ch/a/send/hall/pan'])(
  'a listener to %s hears of the sends to a new bus',
  (pattern) => {
    const { session } = open()
    const heard = []
    session.subscribe(pattern, () => {})()
    session.subscribe(pattern, (address) => heard.push(address))
    session.edit((mix) => addBus(mix, { name: 'Hall', effect: 'none', sources: [] }), 'console')
    expect(heard).toContain('ch/a/send/hall/pan')
  },
)

test('two pointers that drag at once make two undo steps', () => {
  const { session } = open()
  const client = new LocalClient(session, 'console')
  const [left, right] = [client.beginGesture('touch'), client.beginGesture('touch')]
  for (const db of [-1, -2, -3]) {
    left.write({ 'ch/a/level': db })
    right.write({ 'ch/b/level': 2 * db })
  }
  left.end()
  right.end()
  const levels = () => [session.get('ch/a/level'), session.get('ch/b/level')]
  session.step('undo')
  expect(levels()).toEqual([-3, 0])
  session.step('undo')
  expect(levels()).toEqual([0, 0])
  expect(session.history.next.undo.value).toBeUndefined()
})

test('the engine is sent only the strips that an edit, or its undo, changes', () => {
  const { session, sent } = open()
  const stripsSent = (act) => {
    sent.length = 0
    act()
    return sent.flatMap(({ update }) =>
      update ? [...[...update.channels, ...update.buses].map(({ id }) => id), ...update.removed] : [],
    )
  }
  const edit = (change) => () => session.edit(change, 'console')
  const undo = () => session.step('undo')
  expect(stripsSent(edit((mix) => removeChannels(mix, ['a'])))).toEqual(['ch/a'])
  expect(stripsSent(undo)).toEqual(['a'])
  const group = { name: 'Group', effect: 'none', sources: ['b'] }
  expect(stripsSent(edit((mix) => addBus(mix, group)))).toEqual(['b', 'group'])
  expect(stripsSent(undo)).toEqual(['b', 'bus/group'])
  expect(stripsSent(edit((mix) => setChannelAppearance(mix, ['c'], { name: 'Keys' })))).toEqual([])
})

test('when a clip is added during play, only its own file is read again, and the others play on', async () => {
  const silence = [steady(RATE, 0)]
  const planes = { a: [noise(RATE, 1), noise(RATE, 2)], b: silence, c: silence }
  const { session, host, set } = openLive(mixOf(['a', 'c']), planes)
  const reads = { a: [], b: [] }
  for (const name of ['a', 'b']) {
    const source = host.sources.get(`${name}.wav`)
    const { read } = source
    source.read = (side, start, into) => {
      if (side === 0) reads[name].push(start)
      return read(side, start, into)
    }
  }
  set({ 'transport/playing': true })
  await host.run(40)
  const added = { id: 'b', clips: [{ src: 'b.wav' }] }
  session.edit((mix) => ({ ...mix, channels: mix.channels.with('b', added) }), 'api')
  await host.run(40)
  expect(reads.a).toEqual([...new Set(reads.a)])
  expect(reads.b).toContain(5 * PACKET_FRAMES)
  expect(largestError(host.left.slice(1024), (frame) => planes.a[0][frame + 1024])).toBe(0)
})
