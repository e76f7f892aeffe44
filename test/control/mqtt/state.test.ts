import { expect, test } from 'vitest'
import { storeScene } from '../../../src/mix/edits/scene-edits.ts'
import { readMix } from '../../../src/mix/file/mix-file.ts'
import { addressesOf } from '../../../src/mix/parameters/address.ts'
import { connectPeer, startAedes } from '../../support/brokers.ts'
import { mixOf, RATE } from '../../support/signals.ts'
import { BROKERS, SECONDS, setUp, startMixer } from './linked.ts'

const stateTopics = (session) =>
  addressesOf(session.mix.value)
    .map((address) => `state/${address}`)
    .sort()
const gapsMs = (states) => states.slice(1).map(({ ts }, index) => Math.round((ts - states[index].ts) * 1000))

test('the mix topic lists the strips, and follows a renaming but not a move', async () => {
  const { peer, session, shows } = await setUp()
  const color = expect.stringMatching(/^#[0-9a-f]{6}$/)
  expect(peer.last('mix')).toEqual({
    name: 'Drums',
    sampleRate: RATE,
    lengthSeconds: SECONDS,
    GUID: peer.last('state/master/gain').GUID,
    channels: ['kick', 'snare'].map((id) => ({ id, name: id, color, stereo: false, gang: 'drums' })),
    gangs: [{ id: 'drums', name: 'drums', members: ['kick', 'snare'] }],
    buses: [],
    knobs: [],
    scenes: [],
    pads: [],
    speakers: ['L', 'R'],
  })
  session.write({ 'master/gain': -1 }, 'console')
  await shows('master/gain', { val: -1 })
  session.edit((mix) => ({ ...mix, name: 'Encore' }), 'console')
  await expect.poll(() => peer.all('mix').map(({ name }) => name)).toEqual(['Drums', 'Encore'])
})

test('the mix topic names a scene once it is stored, and its id recalls it', async () => {
  const { peer, session } = await setUp()
  session.edit(() => storeScene(session.mix.value, 'Act One'), 'console')
  await expect.poll(() => peer.last('mix').scenes).toEqual([{ id: 'act-one', name: 'Act One' }])
  session.write({ 'master/gain': -9 }, 'console')
  peer.send('set/scene/act-one/recall', 'ON')
  await expect.poll(() => session.get('master/gain')).toBe(0)
})

test('a moving value goes out at most every 20 ms, the playhead less often, and the last of each always', async () => {
  const { peer, session, shows } = await setUp()
  session.write({ 'transport/playing': true }, 'console')
  for (let pan = 1; pan <= 100; pan++) {
    session.write({ 'ch/kick/pan': pan }, 'console')
    await new Promise((resolve) => setTimeout(resolve, 2))
  }
  await shows('ch/kick/pan', { val: 100 })
  // The stamps are whole milliseconds.
  expect(Math.min(...gapsMs(peer.all('state/ch/kick/pan')))).toBeGreaterThanOrEqual(19)
  await expect.poll(() => peer.all('state/transport/position').length).toBeGreaterThan(5)
  const playhead = peer.all('state/transport/position').slice(1)
  expect((playhead.at(-1).ts - playhead[0].ts) / (playhead.length - 1)).toBeGreaterThan(0.1)
  session.write({ 'transport/playing': false }, 'console')
  await expect
    .poll(() => peer.last('state/transport/position').val - session.get('transport/position'))
    .toBe(0)
})

for (const kind of BROKERS.slice(0, 2)) {
  test.skipIf(!kind.present)(`${kind.name} retains only the addresses of the present mix`, async () => {
    const { broker, peer, link } = await setUp(kind)
    await link.close()
    await expect.poll(() => peer.last('status')).toBe('offline')
    const { session } = startMixer({ url: broker.url }, mixOf(['snare', 'bass']))
    await expect.poll(() => peer.last('state/gang/drums/solo')).toBe('')
    session.edit(() => readMix(mixOf(['bass'])), 'console')
    const held = () =>
      peer
        .topics('state/')
        .filter((topic) => peer.last(topic) !== '')
        .sort()
    await expect.poll(held).toEqual(stateTopics(session))
    const latecomer = await connectPeer(broker.url)
    await expect.poll(() => latecomer.topics('state/').sort()).toEqual(stateTopics(session))
  })
}

test('a large mix is published a little at a time, and a move overtakes it', async () => {
  const { peer, session } = await setUp()
  const ids = Array.from({ length: 128 }, (_, index) => `c${index}`)
  session.load(readMix(mixOf(ids)))
  session.write({ 'ch/c127/pan': 9 }, 'console')
  await expect
    .poll(() => peer.topics('state/ch/c').length)
    .toBe(stateTopics(session).filter((topic) => topic.startsWith('state/ch/')).length)
  const stamp = (address) => peer.last(`state/${address}`).ts
  expect(stamp('ch/c127/pan')).toBeLessThan(stamp('ch/c64/pan'))
  expect(peer.all('state/ch/c127/pan').map(({ val }) => val)).toEqual([9])
})

test('Aedes as it comes loses no state among the replies and meters', async () => {
  const { peer, shows } = await setUp({ start: startAedes, version: 4 })
  await peer.send('set/transport/playing', 'true')
  for (let pan = 1; pan <= 40; pan++) {
    await peer.send('set/ch/kick/pan', String(pan))
    for (let count = 0; count < 30; count++) peer.send('get', { address: 'master/gain' })
    await shows('ch/kick/pan', { val: pan })
  }
})
