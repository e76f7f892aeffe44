import { expect, onTestFinished, test } from 'vitest'
import { DEFAULT_PREFIX } from '../../src/control/mqtt/topics.ts'
import { storeScene } from '../../src/mix/edits/scene-edits.ts'
import { MixerLink } from '../../src/remote/mixer-link.ts'
import { setUp } from '../control/mqtt/linked.ts'

test('a phone learns of a scene, and its recall comes after the moves that were still waiting', async () => {
  const { broker, session } = await setUp()
  session.commit(storeScene(session.mix.value, 'Act One'), 'console')
  const link = new MixerLink({ broker: broker.url, prefix: DEFAULT_PREFIX, scope: 'full' }, expect.fail)
  onTestFinished(() => link.close())
  await expect.poll(() => link.state.value).toBe('live')
  await expect.poll(() => link.session.cues.value.scenes).toEqual([{ id: 'act-one', name: 'Act One' }])

  const heard = []
  session.subscriptions.add('master/gain', (_, value) => heard.push(value))
  link.move({ 'master/gain': -3 })
  link.move({ 'master/gain': -9 })
  link.fire(['scene/act-one/recall'])
  await expect.poll(() => heard.slice(-2)).toEqual([-9, 0])
  await expect.poll(() => link.session.get('master/gain')).toBe(0)
})
