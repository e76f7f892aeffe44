import { expect, test } from 'vitest'
import { join, P, until } from '../e2e/running-server.ts'
import { BAND } from './program.ts'
import { ADDRESSES, addressIn } from './surface.ts'
import { testFolder } from './test-folder.ts'

const [NUMBER, TEXT] = [expect.any(Number), expect.any(String)]
const MIX = { ...BAND, buses: [...BAND.buses, { id: 'y' }] }

/** `gangway run` on the broker of `gangway serve`, and a client that has heard it from its start. */
async function rig() {
  const folder = testFolder({ 'band.json': MIX })
  const { tcp } = await folder.serve()
  const client = await join(tcp, { filter: `${P}/#` })
  const player = folder.start('run', 'band.json', '--broker', tcp)
  const status = () => client.heard.findLast(({ topic }) => topic === `${P}/status`)?.text
  await until(status).toBe('online')
  const send = (topic, payload) =>
    client.publish(`${P}/${topic}`, typeof payload === 'string' ? payload : JSON.stringify(payload))
  const latest = (topic) => until(() => client.at(`${P}/${topic}`).at(-1))
  return { folder, tcp, client, player, status, send, latest }
}

test('status, mix and the state of every released address are retained, and reply, meters and claim are not', async () => {
  const { tcp, client, send, latest } = await rig()
  send('get', { address: 'master/gain' })
  send('rig', { values: { 'transport/position': 0, 'transport/playing': true } })
  const stateTopics = ADDRESSES.map(({ kind }) => `${P}/state/${addressIn(kind)}`)
  const expected = [`${P}/status`, `${P}/mix`, ...stateTopics]
  await until(() => client.topics()).toEqual(
    expect.arrayContaining([...expected, `${P}/reply`, `${P}/meters`, `${P}/claim`]),
  )

  const late = await join(tcp, { filter: `${P}/#` })
  const retained = () => late.heard.filter(({ retain }) => retain).map(({ topic }) => topic)
  await until(retained).toEqual(expect.arrayContaining(expected))
  expect(retained().filter((topic) => /^gangway\/main\/(reply|meters|claim)/.test(topic))).toEqual([])
  for (const [index, { kind, initial }] of ADDRESSES.entries())
    if (!kind.startsWith('transport/'))
      expect(late.at(stateTopics[index])[0], kind).toMatchObject({
        val: initial,
        ts: NUMBER,
        GUID: TEXT,
        pos: NUMBER,
        text: TEXT,
      })

  const { GUID, ts } = late.at(`${P}/state/master/gain`)[0]
  expect(Math.abs(ts - Date.now() / 1000)).toBeLessThan(600)
  await latest('mix').toMatchObject({
    name: 'Band',
    sampleRate: 48000,
    lengthSeconds: 60,
    GUID,
    channels: [
      { id: 'a', name: 'Bass', color: '#f0695a', stereo: false, gang: 'g' },
      { id: 'b', name: 'b', color: expect.stringMatching(/^#[0-9a-f]{6}$/), stereo: false, gang: 'g' },
      { id: 'c', stereo: true },
    ],
    gangs: [{ id: 'g', name: 'Rhythm', members: ['a', 'b'] }],
    buses: [{ id: 'x', name: 'Group', color: '#4080c0' }, { id: 'y' }],
    knobs: [{ id: 'k', name: 'Spread' }],
    scenes: [{ id: 's', name: 'Verse' }],
    pads: [{ id: 'p', name: 'Stab' }],
    speakers: ['L', 'R'],
  })
  await latest('claim').toMatchObject({ GUID, role: 'leading', playing: true, since: NUMBER })

  const pair = [NUMBER, NUMBER]
  const sounding = () => client.at(`${P}/meters`).find(({ master }) => master[0] > 0.2)
  await until(sounding).toMatchObject({
    master: pair,
    ch: { a: pair, b: pair, c: [0, 0] },
    bus: { x: [0, 0] },
    loudness: { length: 5 },
  })
  expect(sounding().master[0]).toBeLessThan(0.7)
})

test('set and position take each form of payload, and state answers with the value, its position and its text', async () => {
  const { send, latest } = await rig()
  for (const [topic, payload, state] of [
    ['set/ch/a/level', '-6', { val: -6, text: '−6.0 dB', pos: expect.closeTo(0.645, 2) }],
    ['set/ch/a/level', { val: 40 }, { val: 12, text: '+12.0 dB', pos: 1 }],
    ['set/ch/a/level', { value: -144 }, { val: -144, text: '−∞ dB', pos: 0 }],
    ...['true', 'OFF', 'on', '0', '1', 'false'].map((text, index) => [
      'set/ch/b/mute',
      text,
      index % 2 ? { val: false, pos: 0, text: 'Off' } : { val: true, pos: 1, text: 'On' },
    ]),
    ['set/master/layout', '7.1.4', { val: '7.1.4' }],
    ['set/master/layout', '5.1', { val: '5.1' }],
    ['set/ch/b/output', 'bus/x', { val: 'bus/x' }],
    ['position/ch/a/level', '0.75', { val: expect.closeTo(0, 2), pos: 0.75 }],
    ['position/ch/a/pan', { val: 0.25 }, { val: -50, pos: 0.25, text: 'L50' }],
    ['position/ch/a/solo', '0.5', { val: true }],
    ['position/ch/a/eq/1/freq', '0.5', { val: expect.closeTo(Math.sqrt(20 * 20000), 0) }],
    ['set/transport/playing', 'OFF', { val: false }],
    ['position/transport/position', '0.5', { val: 30, pos: 0.5 }],
    ['set/master/gain', { val: -3, GUID: 'box', seq: 7 }, { val: -3, GUID: 'box', seq: 7 }],
    ['set/master/gain', { val: -3, GUID: 'box', seq: 8 }, { val: -3, GUID: 'box', seq: 8 }],
    ['set/master/gain', { val: 'loud', GUID: 'box', seq: 9 }, { val: -3, GUID: 'box', seq: 9 }],
  ]) {
    send(topic, payload)
    await latest(topic.replace(/^\w+/, 'state')).toMatchObject(state)
  }
  send('set/scene/s/recall', 'ON')
  await latest('state/ch/c/gain').toMatchObject({ val: -9 })
  await latest('state/scene/s/recall').toMatchObject({ val: false })
})

test('get, nab and rig are answered at reply, or at reply/GUID, with their id and seq', async () => {
  const { send, latest } = await rig()
  const levels = { 'ch/a/level': 0, 'ch/b/level': 0, 'ch/c/level': 0 }
  const naming = (address) => ({ error: expect.stringContaining(address) })
  const exchanges = [
    ['get', { address: 'ch/a/pan' }, { values: { 'ch/a/pan': 0 } }],
    ['nab', { GUID: 'box', addresses: ['ch/+/level'] }, { values: levels }],
    [
      'rig',
      { GUID: 'box', seq: 3, values: { 'ch/a/pan': 500, 'ch/b/mute': true } },
      { seq: 3, values: { 'ch/a/pan': 100, 'ch/b/mute': true } },
    ],
    ['rig', { values: { 'ch/a/pan': 0, 'ch/tuba/pan': 0 } }, naming('ch/tuba/pan')],
    ['get', { address: 'ch/a/pan' }, { values: { 'ch/a/pan': 100 } }],
    ['set/ch/b/pan', { val: 5 }, { values: { 'ch/b/pan': 5 } }],
    ['position/ch/tuba/pan', { GUID: 'box', val: 1 }, naming('ch/tuba/pan')],
  ]
  for (const [id, [topic, request, reply]] of exchanges.entries()) {
    send(topic, { id, ...request })
    await latest(request.GUID ? 'reply/box' : 'reply').toMatchObject({ id, ...reply })
  }
})

test('status is offline after a mixer is killed, and the next ignores retained commands and clears what has gone', async () => {
  const { folder, tcp, client, player, status, latest } = await rig()
  await latest('state/ch/c/pan').toMatchObject({ val: 0 })
  await player.stop('SIGKILL')
  await until(status).toBe('offline')
  await client.publishAsync(`${P}/set/master/gain`, '-20', { retain: true, qos: 1 })

  const next = folder.start('run', 'low.wav', '--broker', tcp)
  await until(status).toBe('online')
  await until(() => client.heard.findLast(({ topic }) => topic === `${P}/state/ch/c/pan`).text).toBe('')
  client.publish(`${P}/get`, JSON.stringify({ address: 'master/gain' }))
  await latest('reply').toMatchObject({ values: { 'master/gain': 0 } })
  await next.stop()
  await until(status).toBe('offline')
})
