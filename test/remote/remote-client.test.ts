import { expect, onTestFinished, test, vi } from 'vitest'
import { DEFAULT_PREFIX } from '../../src/control/mqtt/topics.ts'
import { storeScene } from '../../src/mix/edits/scene-edits.ts'
import { RemoteClient } from '../../src/remote/remote-client.ts'
import { setUp } from '../control/mqtt/linked.ts'
import { mixOf } from '../support/signals.ts'

test('a phone learns of a scene, and its recall comes after the moves that were still waiting', async () => {
  const { broker, session } = await setUp()
  session.edit(() => storeScene(session.mix.value, 'Act One'), 'console')
  const remote = new RemoteClient({ broker: broker.url, prefix: DEFAULT_PREFIX, scope: 'full' }, expect.fail)
  onTestFinished(() => remote.close())
  await expect.poll(() => remote.state.value).toBe('live')
  await expect.poll(() => remote.cues.value.scenes).toEqual([{ id: 'act-one', name: 'Act One' }])

  const heard = []
  session.subscribe('master/gain', (_, value) => heard.push(value))
  remote.write({ 'master/gain': -3 })
  remote.write({ 'master/gain': -9 })
  remote.fire(['scene/act-one/recall'])
  await expect.poll(() => heard.slice(-2)).toEqual([-9, 0])
  await expect.poll(() => remote.get('master/gain')).toBe(0)
})

test('two remotes that move two faders at the same time make two undo steps, one for each fader', async () => {
  const { broker, session } = await setUp(undefined, mixOf(['kick', 'snare']))
  const faders = ['ch/kick/level', 'ch/snare/level']
  const remotes = faders.map(
    () => new RemoteClient({ broker: broker.url, prefix: DEFAULT_PREFIX, scope: 'full' }, expect.fail),
  )
  for (const remote of remotes) onTestFinished(() => remote.close())
  await expect.poll(() => remotes.map((remote) => remote.state.value)).toEqual(['live', 'live'])

  // A pause of half a second begins a new step, so the test keeps the time, and a slow machine makes no pause.
  let nowMs = performance.now()
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => nowMs)
  onTestFinished(() => clock.mockRestore())
  const gestures = remotes.map((remote) => remote.beginGesture())
  for (const db of [-3, -6, -9]) {
    for (const [index, fader] of faders.entries()) {
      nowMs += 20
      gestures[index].write({ [fader]: db - index })
      await expect.poll(() => session.get(fader), { interval: 5 }).toBe(db - index)
    }
  }
  for (const gesture of gestures) gesture.end()
  clock.mockRestore()

  const levelsEverywhere = () => [session, ...remotes].map((mix) => faders.map((fader) => mix.get(fader)))
  const allShow = (levels) => expect.poll(levelsEverywhere).toEqual([levels, levels, levels])
  await allShow([-9, -10])
  session.step('undo')
  await allShow([-9, 0])
  session.step('undo')
  await allShow([0, 0])
  expect(session.history.next.undo.value).toBeUndefined()
})

test('on one remote, a slow drag is one undo step, and a second finger and a tap are each another', async () => {
  const { broker, session } = await setUp(undefined, mixOf(['kick', 'snare']))
  const remote = new RemoteClient({ broker: broker.url, prefix: DEFAULT_PREFIX, scope: 'full' }, expect.fail)
  onTestFinished(() => remote.close())
  await expect.poll(() => remote.state.value).toBe('live')
  const now = () =>
    ['ch/kick/level', 'ch/snare/level', 'ch/snare/mute'].map((address) => session.get(address))
  const [first, second] = [remote.beginGesture(), remote.beginGesture()]
  for (const db of [-3, -6]) {
    await new Promise((resolve) => setTimeout(resolve, 600))
    first.write({ 'ch/kick/level': db })
    second.write({ 'ch/snare/level': db })
  }
  remote.write({ 'ch/snare/mute': true })
  await expect.poll(now).toEqual([-6, -6, true])
  const undone = [1, 2, 3].map(() => session.step('undo') ?? now())
  expect(undone).toEqual([
    [-6, -6, false],
    [-6, 0, false],
    [0, 0, false],
  ])
})
