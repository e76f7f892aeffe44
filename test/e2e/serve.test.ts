import { execFile, execFileSync, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, rmSync, statSync } from 'node:fs'
import { get } from 'node:http'
import { connect, createServer } from 'node:net'
import { hostname } from 'node:os'
import { createServer as createTlsServer } from 'node:tls'
import { promisify } from 'node:util'
import { expect, onTestFinished, test } from 'vitest'
import WebSocket from 'ws'
import { runCli } from '../support/app.js'
import { steady } from '../support/signals.ts'
import { scratch } from './page.ts'
import { join, listening, P, serve, until } from './running-server.ts'

const installed = (command) => !spawnSync(command, ['--help']).error
const LAN_NAME = `${hostname().split('.')[0].toLowerCase()}.local`

const ask = (server, path, headers = {}) =>
  new Promise((resolve) =>
    get(server.url, { path, headers }, async (response) =>
      resolve({ status: response.statusCode, text: (await response.toArray()).join('') }),
    ),
  )

const upgrade = (server, headers, path = 'mqtt') =>
  new Promise((resolve) => {
    const socket = new WebSocket(server.url.replace('http', 'ws') + path, 'mqtt', { headers })
    socket.on('open', () => resolve(socket.terminate() ?? 101))
    socket.on('error', ({ message }) => resolve(Number(message.match(/\d+$/))))
  })

/** A bare socket that has sent these bytes. */
function raw({ info }, ...parts) {
  const socket = connect(info.mqttPort, '127.0.0.1').on('error', () => {})
  onTestFinished(() => void socket.destroy())
  socket.write(Buffer.concat(parts.map((part) => Buffer.from(part))))
  return socket
}
const CONNECT = [0x10, 12, 0, 4, ...Buffer.from('MQTT'), 4, 2, 0, 0, 0, 0]

test('WebSocket and TCP clients share one broker, which keeps retained and plain messages in order', async () => {
  const server = await serve(['--prefix', 'hall/b'])
  expect(server.info).toMatchObject({ prefix: 'hall/b', embedded: true, lan: false })
  expect(server.info.origins).toEqual([server.url.slice(0, -1)])
  await until(server.errors).toContain(`TCP port ${server.info.mqttPort}`)
  expect((await ask(server, '/')).text).toContain('data-server="server.json"')
  const [page, hardware] = [await join(server.ws), await join(server.tcp)]
  const topics = Array.from({ length: 3000 }, (_, index) => `t/${index}`)
  for (const [index, topic] of topics.entries()) page.publish(topic, '1', { retain: index % 2 === 0 })
  await until(hardware.topics).toEqual(topics)
})

test('a client that subscribes while values change ends with the newest', async () => {
  const server = await serve()
  const [mixer, phone] = [await join(server.tcp, { filter: '' }), await join(server.tcp, { filter: '' })]
  const topics = Array.from({ length: 500 }, (_, index) => `t/${index}`)
  for (const topic of topics) mixer.publish(topic, 'old', { retain: true })
  await mixer.publishAsync('z', 'last', { retain: true, qos: 2 })
  // Written in one turn, so that the changes meet the replay of the retained values.
  phone.subscribe('#')
  for (const topic of topics) mixer.publish(topic, 'new', { retain: true })
  await until(
    () => phone.topics().includes('z') && phone.heard.filter(({ text }) => text === 'new').length >= 500,
  ).toBe(true)
  await until(() => new Set(new Map(phone.heard.map(({ topic, text }) => [topic, text])).values())).toEqual(
    new Set(['new', 'last']),
  )
})

test.skipIf(!installed('mosquitto_pub'))(
  'Mosquitto’s clients get in with the printed token, and not without',
  async () => {
    const server = await serve(['--lan'])
    await until(server.errors).toContain('revoke')
    const [, token] = server.errors().match(/password: (\S+)/)
    expect(server.errors().split(token)).toHaveLength(2)
    const run = (command, ...args) =>
      promisify(execFile)(command, ['-h', '127.0.0.1', '-p', server.info.mqttPort, '-t', `${P}/x`, ...args])
    await expect(run('mosquitto_pub', '-m', '1')).rejects.toThrow(/not authori[sz]ed/)
    await run('mosquitto_pub', '-u', 'u', '-P', token, '-r', '-m', '2')
    const view = ['-u', 'u', '-P', await server.token('view')]
    await run('mosquitto_pub', ...view, '-r', '-q', '2', '-m', '3')
    expect((await run('mosquitto_sub', ...view, '-C', '1')).stdout).toBe('2\n')
  },
)

test('other origins and host names can neither connect nor read', async () => {
  const server = await serve()
  expect(await upgrade(server, { origin: server.url.slice(0, -1) })).toBe(101)
  expect(await upgrade(server, {}, 'other')).toBe(400)
  for (const headers of [
    { origin: 'http://elsewhere.example' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
    { host: 'elsewhere.example', origin: 'http://elsewhere.example' },
    { host: LAN_NAME },
  ]) {
    const statuses = [await upgrade(server, headers), (await ask(server, '/server.json', headers)).status]
    expect(statuses, JSON.stringify(headers)).toEqual([403, 403])
  }
})

test('with --lan, other machines get the application and nothing of the mix', async () => {
  const server = await serve([scratch({ 'a.wav': [steady(99, 0.5)] }).paths[0], '--lan'])
  const paths = ['/', '/icon.svg', '/open/a.wav', '/open/.mix.json', '/server.json', '/token.json?scope=view']
  const statuses = (host) =>
    Promise.all(paths.map(async (path) => (await ask(server, path, { host })).status))
  expect(await statuses('localhost')).toEqual([200, 200, 200, 200, 200, 200])
  expect(await statuses(LAN_NAME)).toEqual([200, 200, 404, 404, 404, 404])
  expect(await statuses('elsewhere.example')).toEqual([403, 403, 403, 403, 403, 403])
  expect((await ask(server, '/', { host: LAN_NAME })).text).not.toMatch(/server\.json|\/open\//)
  expect(await upgrade(server, { host: LAN_NAME, origin: `http://${LAN_NAME}` })).toBe(101)
  expect((await ask(server, '/token.json?scope=gang/+')).status).toBe(400)
})

test('with --lan, a token is needed on both ports, and lasts until the secret is deleted', async () => {
  const env = { GANGWAY_CONFIG_DIR: `${scratch().folder}/config` }
  const first = await serve(['--lan'], env)
  const view = await first.token('view')
  for (const url of [first.ws, first.tcp]) {
    for (const password of [undefined, 'guess', view.replace('view', 'full'), `${view}x`]) {
      await expect(join(url, { password })).rejects.toThrow(/Not authorized/)
    }
    await join(url, first.info.broker)
  }
  await first.stop()
  const secret = `${env.GANGWAY_CONFIG_DIR}/token-secret`
  if (process.platform !== 'win32') expect(statSync(secret).mode & 0o777).toBe(0o600)
  await join((await serve(['--lan'], env)).ws, { password: view })
  rmSync(secret)
  await expect(join((await serve(['--lan'], env)).ws, { password: view })).rejects.toThrow(/Not authorized/)
})

async function desk(args = ['--lan']) {
  const server = await serve(args)
  const mixer = await join(server.ws, { password: await server.token('full'), clientId: 'mixer' })
  const setMembers = async (...members) => {
    const gangs = [
      { id: 'drums', members },
      { id: 'drums2', members: ['vox'] },
    ]
    mixer.heard.length = 0
    mixer.publish(`${P}/mix`, JSON.stringify({ gangs }), { retain: true })
    await until(mixer.topics).toContain(`${P}/mix`)
  }
  await setMembers('kick')
  const phone = async (scope, options?) =>
    join(server.ws, { password: await server.token(scope), ...options })
  /** Whether the mixer hears the message itself, rather than the broker's refusal of it. */
  const passes = async (client, topic, payload = '0') => {
    mixer.heard.length = 0
    client.publish(topic, typeof payload === 'string' ? payload : JSON.stringify(payload), { retain: true })
    await until(mixer.topics).toHaveLength(1)
    return mixer.topics()[0] === topic
  }
  return { server, mixer, phone, passes, setMembers }
}

const NEVER = ['state/ch/kick/pan', 'mix', 'meters', 'status', 'claim', 'reply/x', 'panel/a', 'surfaces/b']

test.each([[['--lan']], [[]]])('a view link only asks and announces itself (%j)', async (args) => {
  const { mixer, phone, passes } = await desk(args)
  const view = await phone('view', { clientId: 'mixer' })
  for (const path of ['get', 'nab', 'surfaces/a'])
    expect(await passes(view, `${P}/${path}`, 'online'), path).toBe(true)
  for (const path of [...NEVER, 'set/ch/kick/pan', 'position/ch/kick/pan', 'rig']) {
    expect(await passes(view, `${P}/${path}`, 'online'), path).toBe(false)
  }
  expect(await passes(view, 'other/get')).toBe(false)
  expect(await passes(mixer, 'other/state/x')).toBe(true)
  await passes(view, `${P}/set/master/gain`, { val: 0, id: 7, GUID: 'me' })
  await until(() => view.at(`${P}/reply/me`)).toEqual([{ id: 7, error: 'This link may only watch.' }])
  expect(view.topics()).not.toContain('other/state/x')
  expect([view.connected, mixer.connected]).toEqual([true, true])
})

test('a gang link moves that gang and its present members, and nothing else', async () => {
  const { phone, passes, setMembers } = await desk()
  const drums = await phone('gang/drums')
  const allowed = ['gang/drums/level', 'ch/kick/pan', 'ch/kick/eq/1/gain']
  const others = ['gang/drums2/level', 'ch/kick2/pan', 'ch/vox/pan', 'master/gain', 'transport/playing']
  for (const address of [...allowed, ...others]) {
    const outcomes = [
      await passes(drums, `${P}/set/${address}`),
      await passes(drums, `${P}/position/${address}`),
      await passes(drums, `${P}/rig`, { values: { 'ch/kick/mute': true, [address]: 0 } }),
    ]
    expect(outcomes, address).toEqual(Array(3).fill(allowed.includes(address)))
  }
  for (const path of NEVER) expect(await passes(drums, `${P}/${path}`), path).toBe(false)
  const deep = `{"id":${'['.repeat(100_000)}${']'.repeat(100_000)},"GUID":"#"}`
  for (const junk of ['{', 'null', deep]) expect(await passes(drums, `${P}/rig`, junk)).toBe(false)
  await setMembers('snare')
  expect(await passes(drums, `${P}/set/ch/kick/pan`)).toBe(false)
  expect(await passes(drums, `${P}/set/ch/snare/pan`)).toBe(true)
})

test('a will is held to its owner’s scope', async () => {
  const { mixer, phone } = await desk()
  const wills = {
    status: 'reply',
    'set/master/gain': 'reply',
    'surfaces/#': 'reply',
    'surfaces/a': 'surfaces/a',
  }
  for (const [path, outcome] of Object.entries(wills)) {
    mixer.heard.length = 0
    const client = await phone('view', { will: { topic: `${P}/${path}`, payload: '', retain: true } })
    client.stream.destroy()
    await until(mixer.topics).toEqual([`${P}/${outcome}`])
  }
})

test('a megabyte is passed on; more, or what is not MQTT, is cut off at its header', async () => {
  const server = await serve()
  const mixer = await join(server.ws)
  for (const url of [server.ws, server.tcp]) {
    const client = await join(url, { filter: '' })
    await client.publishAsync('large', Buffer.alloc(2 ** 20, '1'), { qos: 1 })
    client.publish('huge', Buffer.alloc(3 * 2 ** 20))
    await until(() => client.connected).toBe(false)
  }
  for (const parts of [[CONNECT, [0x30, 0xff, 0xff, 0xff, 0x7f]], [[0x10, 0xff, 0xff, 0x7f]], ['POST /']]) {
    const socket = raw(server, ...parts).resume()
    await until(() => socket.closed).toBe(true)
  }
  await until(() => mixer.heard.map(({ text }) => text.length)).toEqual([2 ** 20, 2 ** 20])
})

test('a subscriber that stops reading holds nobody up, and is dropped in the end', async () => {
  const server = await serve()
  const will = { topic: 'gone', payload: '1' }
  const [stuck, sender] = [await join(server.tcp, { will }), await join(server.ws, { filter: 'gone' })]
  const reader = await join(server.tcp, { filter: 'load' })
  stuck.stream.unpipe().pause()
  for (let sent = 0; sent < 64; sent++) {
    sender.publish('load', Buffer.alloc(2 ** 20, '1'))
    await until(() => reader.heard.splice(0).length).toBe(1)
  }
  await until(sender.topics).toEqual(['gone'])
})

test.each(['SIGINT', 'SIGTERM'])('%s ends it with status 0, whoever is connected', async (signal) => {
  const server = await serve()
  await once(raw(server), 'connect')
  await Promise.all([join(server.ws), join(server.tcp)])
  server.child.kill(signal)
  expect(await once(server.child, 'exit')).toEqual([0, null])
})

test('--broker relays the page to a TCP broker, and keeps its password out of the log', async () => {
  const far = await serve(['--lan'])
  const password = await far.token('full')
  const server = await serve(['--lan', '--broker', far.tcp.replace('//', `//a%40b:${password}@`)])
  expect(server.info).toMatchObject({ embedded: false, broker: { username: 'a@b', password } })
  const [page, hardware] = [await join(server.ws, server.info.broker), await join(far.tcp, { password })]
  hardware.publish('a', '1')
  await until(page.topics).toEqual(['a'])
  expect(await upgrade(server, { host: LAN_NAME })).toBe(403)
  expect((await ask(server, '/token.json?scope=view')).status).toBe(409)
  await far.stop()
  await until(() => page.connected).toBe(false)
  await expect(join(server.ws)).rejects.toThrow()
  await until(server.errors).toContain('ECONNREFUSED')
  expect(server.errors()).not.toContain(password)
})

test('a WebSocket broker is named to the page, with credentials from the environment', async () => {
  const { ws } = await serve()
  const env = { GANGWAY_BROKER_USERNAME: 'u', GANGWAY_BROKER_PASSWORD: 'p' }
  expect((await serve(['--broker', ws], env)).info.broker).toEqual({ url: ws, username: 'u', password: 'p' })
})

test.skipIf(!installed('openssl'))(
  'an mqtts:// broker is reached only if its certificate is trusted',
  async () => {
    const { folder } = scratch()
    const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert'
    const names = '-subj /CN=test -addext subjectAltName=IP:127.0.0.1'
    execFileSync('openssl', `${request} ${names}`.split(' '), { cwd: folder, stdio: 'ignore' })
    const far = await serve()
    const [key, cert] = ['key', 'cert'].map((name) => readFileSync(`${folder}/${name}`))
    const front = createTlsServer({ key, cert }, (socket) => {
      socket
        .on('error', () => {})
        .pipe(raw(far))
        .pipe(socket)
    })
    const args = ['--broker', `mqtts://127.0.0.1:${await listening(front)}`]
    const page = await join((await serve(args, { NODE_EXTRA_CA_CERTS: `${folder}/cert` })).ws)
    page.publish('a', '1')
    await until(page.topics).toEqual(['a'])
    const wary = await serve(args)
    await expect(join(wary.ws)).rejects.toThrow()
    await until(wary.errors).toMatch(/self.signed/)
  },
)

test('wrong flags and taken ports are named, and no password is repeated', async () => {
  const taken = String(await listening(createServer()))
  for (const [args, status, message] of [
    [['--mqtt-port', taken], 1, /in use.*--mqtt-port/],
    [['--port', taken, '--mqtt-port', '0'], 1, /in use.*--port/],
    [['--mqtt-port', '70000'], 2, /--mqtt-port must/],
    [['--prefix', 'a/#'], 2, /--prefix: /],
    [['--broker', 'http://u:hush@127.0.0.1:1'], 2, /--broker must/],
    [['--broker', 'mqtt://u:hush%@127.0.0.1:1'], 2, /%25/],
    [['--broker', 'mqtt://127.0.0.1:1', '--mqtt-port', '0'], 2, /built-in/],
  ]) {
    const result = runCli(['serve', '--port', '0', ...args], { timeout: 20_000 })
    expect(result).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) })
    expect(result.stderr).not.toContain('hush')
  }
})
