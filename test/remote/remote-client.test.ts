import { expect, onTestFinished, test } from 'vitest'
import { DEFAULT_PREFIX } from '../../src/control/mqtt/topics.ts'
import { storeScene } from '../../src/mix/edits/scene-edits.ts'
import { RemoteClient } from '../../src/remote/remote-client.ts'
import { setUp } from '../control/mqtt/linked.ts'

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
