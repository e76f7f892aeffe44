import { afterEach, expect, test, vi } from 'vitest'
import { storeScene } from '../../src/mix/edits/scene-edits.ts'
import { writeMix } from '../../src/mix/file/mix-file.ts'
import { LocalClient } from '../../src/mixer/local-client.ts'
import { REPORT } from '../../worklets/engine/protocol.ts'
import { renderOffline } from '../support/engine-host.ts'
import { openLive } from '../support/live-session.ts'
import { gainOf, mixOf, RATE, steady } from '../support/signals.ts'

const audio = { a: [steady(8 * RATE, 1), steady(8 * RATE, 1)] }
const BLOCKS_PER_REPORT = 4

afterEach(() => vi.useRealTimers())

/** A session on the real engine, whose time passes only when told to. */
function open(rest) {
  const { session, host, set, report } = openLive(mixOf(['a'], rest), audio)
  const touch = () => new LocalClient(session, 'console').beginGesture('touch')
  /** Plays up to a time, calling `move` with the time after each report. */
  async function until(seconds, move = (_now) => {}) {
    while (host.engine.report()[REPORT.frame] < seconds * RATE) {
      await host.run(BLOCKS_PER_REPORT)
      report()
      move(session.get('transport/position'))
    }
  }
  const exported = async () => (await renderOffline(writeMix(session.mix.value), audio))[0]
  return { session, host, set, until, exported, touch }
}

const dbAt = (samples, seconds) => 20 * Math.log10(samples[Math.round(seconds * RATE)])

test('in touch, a ride is recorded, thinned, heard again, and gives way to what was there', async () => {
  const { session, host, set, until, exported, touch } = open({ values: { 'ch/a/gain': -2 } })
  set({ 'automation/mode': 'touch', 'transport/playing': true })
  await until(1)
  const gesture = touch()
  await until(3, (now) => gesture.write({ 'ch/a/level': -2 - 5 * (now - 1) }))
  await until(4)
  gesture.end()
  await until(5)
  const samples = await exported()
  for (const [seconds, db] of [
    [0.5, -2],
    [2, -7],
    [3.9, -12],
    [4.5, -2],
  ]) {
    expect(Math.abs(dbAt(samples, seconds) - db)).toBeLessThan(0.15)
    expect(Math.abs(dbAt(host.left, seconds) - db)).toBeLessThan(0.15)
  }
  expect(session.mix.value.automation.get('ch/a/gain').length).toBeLessThan(9)
  session.step('undo')
  expect(writeMix(session.mix.value)).toMatchObject({ values: { 'ch/a/gain': -2 } })
  expect(session.mix.value.automation.size).toBe(0)
})

test('in latch, the last value stands until the stop, and the old lane goes on after it', async () => {
  const { set, until, exported, touch } = open({
    automation: {
      'ch/a/gain': [
        [0, 0],
        [8, -40],
      ],
    },
  })
  set({ 'automation/mode': 'latch', 'transport/playing': true })
  await until(1)
  const gesture = touch()
  gesture.write({ 'ch/a/gain': 3 })
  gesture.end()
  await until(4)
  set({ 'transport/playing': false })
  const samples = await exported()
  expect([0.5, 1.5, 3.9, 6].map((seconds) => Number(dbAt(samples, seconds).toFixed(2)))).toEqual([
    -2.5, 3, 3, -30,
  ])
})

test('hardware with no touch sense is let go when it goes quiet, and switches are recorded as steps', async () => {
  const { session, set, until, exported } = open()
  set({ 'automation/mode': 'touch', 'transport/playing': true })
  await until(1)
  set({ 'ch/a/gain': -20 })
  await until(3)
  expect(session.get('ch/a/level')).toBe(0)
  set({ 'automation/mode': 'latch' })
  set({ 'ch/a/mute': true })
  await until(4)
  set({ 'ch/a/mute': false })
  set({ 'transport/playing': false })
  const samples = await exported()
  expect([1.3, 2.5, 3.5, 5].map((seconds) => Number(samples[seconds * RATE].toFixed(4)))).toEqual([
    0.1, 1, 0, 1,
  ])
})

test('a source that is thrown round and round is recorded going the same way', async () => {
  const { session, set, until } = open()
  set({ 'automation/mode': 'latch', 'transport/playing': true })
  await until(3, (now) => set({ 'ch/a/azimuth': -360 * now }))
  set({ 'transport/playing': false, 'transport/position': 2.25 })
  expect(Math.abs(session.get('ch/a/azimuth') + 90)).toBeLessThan(2)
})

test('in read nothing is recorded, and each of two hands lets go of its own control', async () => {
  const lanes = { 'ch/a/gain': [[0, -1]], 'ch/a/pan': [[0, 10]] }
  const { session, set, until, touch } = open({ automation: lanes })
  set({ 'transport/playing': true })
  const [first, second] = [touch(), touch()]
  first.write({ 'ch/a/gain': -9 })
  second.write({ 'ch/a/pan': 90 })
  first.write({ 'ch/a/gain': -8 })
  await until(1)
  first.end()
  expect([session.get('ch/a/gain'), session.get('ch/a/pan')]).toEqual([-1, 90])
  expect(writeMix(session.mix.value).automation).toEqual(lanes)
})

test('a scene is recalled at once or over its fade time, and a move made meanwhile is undone apart', () => {
  vi.useFakeTimers()
  const { session, set } = open({ values: { 'ch/a/pan': -80, 'ch/a/trim': 6, 'ch/a/mute': true } })
  session.edit(() => storeScene(session.mix.value, 'Act 1'), 'api')
  const live = { 'ch/a/pan': 20, 'ch/a/trim': 0, 'ch/a/mute': false, 'ch/a/gain': -30 }
  const now = () => Object.keys(live).map((address) => session.get(address))
  set(live)
  set({ 'scene/act-1/recall': true })
  expect([...now(), session.get('scene/act-1/recall')]).toEqual([-80, 6, true, 0, false])
  session.step('undo')

  set({ 'scene/act-1/fade': 2 })
  set({ 'scene/act-1/recall': true })
  vi.advanceTimersByTime(1000)
  const position = (((114 / 156) ** 3.594 + (144 / 156) ** 3.594) / 2) ** (1 / 3.594)
  expect(now()).toEqual([expect.closeTo(-30), expect.closeTo(3), false, expect.closeTo(156 * position - 144)])
  set({ 'ch/a/trim': -1 })
  vi.advanceTimersByTime(1000)
  expect(now()).toEqual([-80, -1, true, 0])
  session.step('undo')
  expect(now()).toEqual([-80, expect.closeTo(3), true, 0])
  session.step('undo')
  expect(now()).toEqual(Object.values(live))
})

test('a write that would close a loop is refused, and changes nothing', async () => {
  const { session, host, set, until } = open({
    buses: [{ id: 'x' }, { id: 'y' }],
    values: { 'bus/x/output': 'bus/y' },
  })
  set({ 'transport/playing': true })
  expect(() => set({ 'ch/a/gain': -6, 'bus/y/send/x/gain': -3 })).toThrow(/loop: x → y → x/)
  set({ 'ch/a/send/x/gain': -6 })
  await until(0.1)
  expect(session.get('ch/a/gain')).toBe(0)
  expect(host.left.at(-1)).toBeCloseTo(1 + gainOf(-6), 6)
})
