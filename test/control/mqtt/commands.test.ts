import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { connectPeer, startEmbedded } from '../../support/brokers.ts'
import { gainOf } from '../../support/signals.ts'
import { BROKERS, SECONDS, setUp, startMixer } from './linked.ts'

const faderPosition = (db) => ((db + 144) / 156) ** 3.594

for (const kind of BROKERS) {
  describe.skipIf(!kind.present)(`on ${kind.name}`, () => {
    test('a published value changes the samples, the meters, and the state of all that follows from it', async () => {
      const { peer, sample, shows } = await setUp(kind)
      await peer.send('set/transport/playing', 'ON')
      await peer.send('set/ch/kick/gain', { val: -6, GUID: 'desk', seq: 7 })
      const expected = 0.5 * gainOf(-6) * Math.SQRT1_2
      await expect.poll(sample).toBeCloseTo(expected, 5)
      const pos = expect.closeTo(faderPosition(-6), 4)
      await shows('ch/kick/level', { val: -6, GUID: 'desk', seq: 7, pos, text: '−6.0 dB' })
      await shows('gang/drums/level', { val: -3, GUID: 'desk', seq: 7 })
      expect(Math.abs(peer.last('state/ch/kick/gain').ts - Date.now() / 1000)).toBeLessThan(100)
      const level = expect.closeTo(expected, 3)
      await expect
        .poll(() => peer.last('meters'))
        .toMatchObject({ master: [level, level], ch: { kick: [level, level], snare: [0, 0] } })
      expect(peer.last('meters').loudness).toHaveLength(5)
    })

    test('get, nab and rig are answered, and a rig with one bad value changes nothing', async () => {
      const { ask, peer, session } = await setUp(kind)
      const values = { 'ch/kick/pan': -30, 'ch/snare/level': -9 }
      expect(await ask('rig', { values })).toEqual({ values })
      const before = session.mix.value
      const refusal = await ask('rig', { values: { 'ch/kick/pan': 50, 'ch/snare/mute': 'maybe' } })
      expect(refusal).toEqual({ error: expect.stringContaining('ch/snare/mute') })
      expect(session.mix.value).toBe(before)
      expect(await ask('nab', { addresses: ['ch/+/level', 'ch/kick/pan'] })).toEqual({
        values: { ...values, 'ch/kick/level': 0 },
      })
      await peer.send('get', { id: 'mine', GUID: 'box', address: 'ch/kick/pan' })
      await expect.poll(() => peer.all('reply/box')).toEqual([{ id: 'mine', values: { 'ch/kick/pan': -30 } }])
    })

    test('a command that the broker has retained is ignored', async () => {
      const broker = await kind.start()
      const peer = await connectPeer(broker.url)
      await peer.send('set/ch/kick/mute', 'true', { retain: true, qos: 1 })
      await peer.send('rig', { values: { 'master/gain': 12 } }, { retain: true, qos: 1 })
      const { session, reaches } = startMixer({ url: broker.url, protocolVersion: kind.version })
      await reaches('online')
      await peer.send('set/ch/kick/pan', '5', { retain: true })
      await expect.poll(() => [...session.mix.value.values]).toEqual([['ch/kick/pan', 5]])
    })
  })
}

test('set and position take every form of payload', async () => {
  const { peer, shows } = await setUp()
  const cases = [
    ['set/ch/kick/gain', '-6', -6],
    ['set/ch/kick/gain', ' +1.5e0\r\n', 1.5],
    ['set/ch/kick/gain', '-2\0', -2],
    ['set/ch/kick/gain', '{"val":-7}', -7],
    ['set/ch/kick/gain', '{"value":-8}', -8],
    ...['true', 'false', 'ON', 'OFF', '1', '0', '{"val":true}', '{"value":"off"}'].map((text, index) => [
      'set/ch/kick/mute',
      text,
      index % 2 === 0,
    ]),
    ['set/master/layout', '5.1', '5.1'],
    ['set/master/layout', '"7.1.4"', '7.1.4'],
    ['set/monitor/mode', '{"val":"downmix"}', 'downmix'],
    ['position/ch/kick/level', String(faderPosition(-20)), expect.closeTo(-20, 2)],
    ['position/ch/kick/pan', '{"val":0.25}', -50],
    ['position/ch/kick/pan', '7', 100],
    ['position/ch/kick/solo', '0.6', true],
    ['position/master/layout', '1', '22.2'],
    ['position/transport/position', '0.5', SECONDS / 2],
  ]
  for (const [topic, text, val] of cases) {
    await peer.send(topic, text)
    await shows(topic.replace(/^\w+\//, ''), { val })
  }
  await shows('master/layout', { pos: 1, text: '22.2' })
  await shows('transport/position', { pos: 0.5 })
  expect(peer.all('reply')).toEqual([])
})

test('a sender whose write was clamped, refused or changed nothing learns the true value', async () => {
  const { peer, shows } = await setUp()
  const writes = [
    ['ch/kick/pan', 500, 100],
    ['ch/kick/pan', 600, 100],
    ['ch/kick/pan', 'left', 100],
    ['gang/drums/offset', -144, -144],
    ['ch/kick/level', 0, -144],
  ]
  for (const [seq, [address, val, truth]] of writes.entries()) {
    await peer.send(`set/${address}`, { val, GUID: 'box', seq })
    await shows(address, { val: truth, GUID: 'box', seq })
  }
  expect(peer.all('reply/box')).toEqual([
    { seq: 2, error: expect.stringContaining('takes a number') },
    { seq: 4, error: expect.stringContaining('its gang is off') },
  ])
})

test('a bad or huge message gets a short error that names the cause, and changes nothing', async () => {
  const { peer, session, states } = await setUp()
  const cases = [
    ['set/ch/tuba/gain', '0', 'no channel "tuba"'],
    ['set', '0', 'Unknown address'],
    ['set/ch/kick/gain', 'NaN', 'takes a number'],
    ['set/ch/kick/gain', '0x10', 'takes a number'],
    ['set/ch/kick/gain', '{"val":null}', 'takes a number'],
    ['set/ch/kick/gain', '{"level":1}', 'neither "val" nor "value"'],
    ['set/ch/kick/gain', '{"val":', 'not valid JSON'],
    ['set/ch/kick/gain', '{"val":1,"GUID":"a/#"}', '"GUID" must be'],
    ['set/ch/kick/gain', `${'9'.repeat(500_000)}x`, 'takes a number'],
    ['set/ch/kick/gain', '1'.repeat(1024 * 1024 + 1), 'the limit is'],
    ['set/ch/kick/mute', '2', 'true or false'],
    ['position/ch/kick/pan', 'half', 'must be a number'],
    ['rig', '[1]', 'JSON object'],
    ['rig', '{"values":[]}', 'needs "values"'],
    ['rig', '{"values":{"__proto__":1}}', 'Unknown address'],
    ['get', `{"id":${'['.repeat(20_000)}${']'.repeat(20_000)}}`, '"id" must be'],
    ['get', '{}', 'needs an "address"'],
    ['nab', '{"addresses":[1]}', 'needs "addresses"'],
    ['nab', '{"addresses":["ch/#/gain"]}', 'Bad pattern'],
  ]
  for (const [index, [topic, text, cause]] of cases.entries()) {
    await peer.send(topic, text)
    await expect.poll(() => peer.all('reply')[index]?.error, { interval: 5, message: cause }).toContain(cause)
    expect(peer.last('reply').error.length).toBeLessThan(500)
  }
  expect(session.history.next.undo.value).toBeUndefined()
  expect(states).toEqual(['connecting', 'online'])
})

test('no JSON on a command topic takes the mixer off the broker', async () => {
  const { peer, ask, states } = await setUp()
  const keys = ['id', 'GUID', 'seq', 'val', 'values', 'address', 'addresses']
  const field = fc.oneof(fc.jsonValue(), fc.string({ unit: 'binary' }))
  const body = fc.record(Object.fromEntries(keys.map((key) => [key, field])), { requiredKeys: [] })
  const topic = fc.constantFrom('set/ch/kick/pan', 'position/master/layout', 'get', 'nab', 'rig', 'claim')
  for (const message of fc.sample(fc.tuple(topic, body), { seed: 5, numRuns: 300 }))
    await peer.send(...message)
  expect(await ask('get', { address: 'master/gain' })).toEqual({ values: { 'master/gain': 0 } })
  expect(states).toEqual(['connecting', 'online'])
})

test('a flood is coalesced, keeps its order, ends on its last values and is one undo step', async () => {
  const { peer, session, shows } = await setUp()
  let changes = 0
  session.subscribe('ch/kick/pan', () => changes++)
  // One write to the socket, so that they arrive as a flood however slow the machine is.
  peer.client.stream.setMaxListeners(0).cork()
  for (let step = 1; step <= 2000; step++) {
    peer.send('set/ch/kick/pan', String(step / 20))
    if (step === 1000) peer.send('get', { id: 'halfway', address: 'ch/kick/pan' })
  }
  peer.send('set/ch/kick/pan', 'nonsense')
  peer.client.stream.uncork()
  await shows('ch/kick/pan', { val: 100 })
  expect(peer.all('reply')).toContainEqual({ id: 'halfway', values: { 'ch/kick/pan': 50 } })
  expect(changes).toBeLessThan(2000)
  session.step('undo')
  expect(session.history.next.undo.value).toBeUndefined()
  await shows('ch/kick/pan', { val: 0, GUID: peer.last('mix').GUID })
})

test('mixers under different prefixes share a broker', async () => {
  const broker = await startEmbedded()
  const mixers = ['hall', 'hall/foyer'].map((prefix) => startMixer({ url: broker.url, prefix }))
  for (const { reaches } of mixers) await reaches('online')
  await (await connectPeer(broker.url, { prefix: 'hall/foyer' })).send('set/master/gain', '-3')
  await expect.poll(() => mixers.map(({ session }) => session.get('master/gain'))).toEqual([0, -3])
})
