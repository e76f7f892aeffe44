import { describe, expect, test } from 'vitest'
import { linkMqtt } from '../../../src/control/mqtt/link.ts'
import {
  connectPeer,
  hasMosquitto,
  hasOpenssl,
  PREFIX,
  startAedes,
  startEmbedded,
  startMosquitto,
  withTls,
} from '../../support/brokers.ts'
import { mixOf } from '../../support/signals.ts'
import { BROKERS, openSession, setUp, startMixer } from './linked.ts'

for (const kind of [BROKERS[0], BROKERS[2]]) {
  describe.skipIf(!kind.present)(`on ${kind.name}`, () => {
    test('when the broker dies the sound goes on, and then only the present state is published', async () => {
      const { broker, peer, session, link, sample, reaches } = await setUp(kind)
      const standby = startMixer({ url: broker.url, protocolVersion: kind.version }, mixOf(['other']))
      await standby.reaches('standby')
      await peer.send('set/transport/playing', 'true')
      await expect.poll(sample).toBeCloseTo(0.5 * Math.SQRT1_2, 5)
      await broker.kill()
      await reaches('offline')
      expect(link.status.value.reason).toContain(`127.0.0.1:${broker.port}`)
      for (const pan of [-20, -60, -100]) session.write({ 'ch/kick/pan': pan }, 'console')
      await expect.poll(sample).toBeCloseTo(0.5, 5)

      await broker.start()
      const after = await connectPeer(broker.url)
      await reaches('online')
      await standby.reaches('standby')
      await expect.poll(() => after.last('state/transport/playing')?.val).toBe(true)
      expect(new Set(after.all('state/ch/kick/pan').map(({ val }) => val))).toEqual(new Set([-100]))
      expect(after.last('status')).toBe('online')
      expect(standby.states).not.toContain('online')
    })

    test('a second mixer stands by in silence, leaves the status alone, and takes over when the first goes', async () => {
      const { broker, peer, link, shows } = await setUp(kind)
      const [second, third] = [1, 2].map(() => startMixer({ url: broker.url }, mixOf(['kick'])))
      for (const { reaches } of [second, third]) await reaches('standby')
      expect(second.link.status.value.reason).toContain(PREFIX)
      await third.link.close()
      await peer.send('set/ch/kick/pan', '40')
      await shows('ch/kick/pan', { val: 40 })
      expect(second.session.get('ch/kick/pan')).toBe(0)
      expect([peer.all('status'), peer.all('mix').length]).toEqual([['online'], 1])

      await link.close()
      await second.reaches('online')
      await shows('ch/kick/pan', { val: 0 })
      await expect.poll(() => peer.all('status')).toEqual(['online', 'offline', 'online'])
    })
  })
}

test('of mixers that start together, one becomes the primary', async () => {
  const broker = await startEmbedded()
  const peer = await connectPeer(broker.url)
  const mixers = [1, 2, 3].map(() => startMixer({ url: broker.url }))
  await expect
    .poll(() => mixers.map(({ states }) => states.at(-1)).sort())
    .toEqual(['online', 'standby', 'standby'])
  await expect.poll(() => peer.all('status')).toEqual(['online'])
})

test('a stale `online` blocks nobody, and a false `offline` is corrected', async () => {
  const broker = await startEmbedded()
  const peer = await connectPeer(broker.url)
  await peer.send('status', 'online', { retain: true, qos: 1 })
  await startMixer({ url: broker.url }).reaches('online')
  await peer.send('status', 'offline', { retain: true })
  await expect.poll(() => peer.all('status').slice(-2)).toEqual(['offline', 'online'])
})

test('a primary that is cut off leaves its will, and if it keeps playing it takes the prefix back from a stopped standby', async () => {
  let barred: string | undefined
  const start = () =>
    startAedes({ authenticate: (client, _name, _password, done) => done(null, client.id !== barred) })
  const { broker, peer, session, reaches } = await setUp({ start, version: 4 })
  const second = startMixer({ url: broker.url }, mixOf(['other']))
  await second.reaches('standby')
  session.write({ 'transport/playing': true }, 'console')
  barred = peer.last('mix').GUID
  broker.aedes.clients[barred].conn.destroy()
  await second.reaches('online')
  await expect.poll(() => peer.last('state/ch/kick/pan')).toBe('')
  expect(peer.all('status')).toEqual(['online', 'offline', 'online'])

  barred = undefined
  await reaches('online')
  await second.reaches('standby')
  await expect
    .poll(() => [peer.last('mix').name, peer.last('state/ch/other/pan'), peer.last('state/ch/kick/pan').val])
    .toEqual(['Drums', '', 0])
  expect(peer.last('status')).toBe('online')
})

test('a broker that refuses one version of MQTT is offered the other', async () => {
  const broker = await startEmbedded()
  await startMixer({ url: broker.url, protocolVersion: 5 }).reaches('online')
})

test.skipIf(!hasMosquitto)('a failure is explained, and never with the password', async () => {
  const broker = await startMosquitto({ users: { ann: 's3cret:/' } })
  const wrong = startMixer({ url: broker.url.replace('//', '//ann:hunter2@') })
  await wrong.reaches('offline')
  expect(wrong.link.status.value.reason).toContain('user name and password')
  expect(wrong.link.status.value.reason).not.toContain('hunter2')
  const right = startMixer({ url: broker.url.replace('//', `//ann:${encodeURIComponent('s3cret:/')}@`) })
  await right.reaches('online')
  await broker.kill()
  await expect.poll(() => right.link.status.value.reason).toContain('Is it running')
})

test.skipIf(!hasOpenssl)(
  'a certificate that nobody vouches for is refused, and named as the reason',
  async () => {
    const broker = await startEmbedded()
    const urls = [
      `mqtts://127.0.0.1:${await withTls(broker.port)}`,
      `wss://127.0.0.1:${await withTls(broker.wsPort)}`,
    ]
    for (const url of urls) {
      const { link } = startMixer({ url })
      await expect.poll(() => link.status.value.reason).toContain('certificate that is not trusted')
    }
  },
)

test('a malformed URL or prefix is refused at once', () => {
  const { session } = openSession()
  for (const url of ['', '127.0.0.1:1883', 'http://ann:hunter2@127.0.0.1'])
    expect(() => linkMqtt(session, { url, prefix: PREFIX })).toThrow(/^The broker’s URL must be like [^@]*$/)
  for (const prefix of ['', 'a/#', 'a//b', '$SYS'])
    expect(() => linkMqtt(session, { url: 'mqtt://127.0.0.1:1', prefix })).toThrow('The prefix must be')
})
