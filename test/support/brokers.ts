import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer as createHttpServer } from 'node:http'
import { connect, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { pipeline } from 'node:stream'
import { createServer as createTlsServer } from 'node:tls'
import { Aedes } from 'aedes'
import mqtt from 'mqtt'
import { onTestFinished } from 'vitest'
import { createWebSocketStream, WebSocketServer } from 'ws'
import { startBroker } from '../../src/cli/broker/embedded-broker.ts'
import { Tokens } from '../../src/cli/broker/tokens.ts'

export const PREFIX = 'gangway/main'

const find = (name) =>
  [...process.env.PATH.split(delimiter), '/usr/sbin'].map((folder) => join(folder, name)).find(existsSync)

export const hasMosquitto = ['mosquitto', 'mosquitto_pub', 'mosquitto_sub'].every(find)
export const hasOpenssl = Boolean(find('openssl'))

async function listen(server, port = 0) {
  await once(server.listen(port, '127.0.0.1'), 'listening')
  return server.address().port
}

/** A broker on loopback until the test ends. After `kill`, `start` brings it back empty on the same ports. */
async function restartable(launch) {
  const broker = {
    port: 0,
    wsPort: 0,
    get url() {
      return `mqtt://127.0.0.1:${broker.port}`
    },
    get wsUrl() {
      return `ws://127.0.0.1:${broker.wsPort}/mqtt`
    },
    async start() {
      broker.kill = await launch(broker)
    },
  }
  await broker.start()
  onTestFinished(() => broker.kill())
  return broker
}

const inProcess = (create) =>
  restartable(async (broker) => {
    const { accept, close } = await create(broker)
    const sockets = new Set()
    const servers = [createServer({ noDelay: true }, accept), createHttpServer()]
    new WebSocketServer({ server: servers[1] }).on('connection', (socket) =>
      accept(createWebSocketStream(socket)),
    )
    for (const server of servers) server.on('connection', (socket) => sockets.add(socket))
    broker.port = await listen(servers[0], broker.port)
    broker.wsPort = await listen(servers[1], broker.wsPort)
    return () => {
      for (const socket of sockets) socket.destroy()
      for (const server of servers) server.close()
      close()
    }
  })

/** The broker that `gangway serve` has. */
export const startEmbedded = () => inProcess(() => startBroker(PREFIX, new Tokens(PREFIX)))

/** Aedes as it comes, which is `broker.aedes`. */
export const startAedes = (options = {}) =>
  inProcess(async (broker) => {
    const aedes = await Aedes.createBroker(options)
    broker.aedes = aedes
    return { accept: (socket) => aedes.handle(socket), close: () => aedes.close() }
  })

/** `users` maps names to passwords; without it anyone may connect. */
export function startMosquitto({ users } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'gangway-mosquitto-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const [config, passwords] = [join(folder, 'mosquitto.conf'), join(folder, 'passwords')]
  // Started by root, it reads its files as another user.
  chmodSync(folder, 0o755)
  if (users) {
    writeFileSync(passwords, '')
    for (const user of Object.entries(users)) spawnSync('mosquitto_passwd', ['-b', passwords, ...user])
    chmodSync(passwords, 0o644)
  }
  return restartable(async (broker) => {
    if (!broker.port) {
      const probe = createServer()
      broker.port = await listen(probe)
      await once(probe.close(), 'close')
    }
    const access = users ? `password_file ${passwords}` : 'allow_anonymous true'
    writeFileSync(config, `listener ${broker.port} 127.0.0.1\n${access}\nset_tcp_nodelay true\n`)
    const child = spawn(find('mosquitto'), ['-c', config], { stdio: ['ignore', 'ignore', 'pipe'] })
    const exited = once(child, 'exit')
    let log = ''
    await new Promise((resolve, reject) => {
      child.stderr.on('data', (text) => {
        log += text
        if (/version \S+ running/.test(log)) resolve()
      })
      exited.then(() => reject(new Error(`Mosquitto ended: ${log}`)))
    })
    return () => {
      child.kill('SIGKILL')
      return exited
    }
  })
}

/** Offers a port again behind TLS, with a self-signed certificate. Resolves to the new port. */
export function withTls(port) {
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=127.0.0.1 -keyout -'
  const pem = spawnSync('openssl', request.split(' ')).stdout
  const server = createTlsServer({ key: pem, cert: pem }, (socket) =>
    pipeline(socket, connect(port, '127.0.0.1'), socket, () => {}),
  )
  onTestFinished(() => void server.close())
  return listen(server)
}

function parse(text) {
  try {
    return JSON.parse(text)
  } catch {
    return text
  }
}

/** A client that keeps all it hears under the prefix. Its topics are written without the prefix. */
export async function connectPeer(url, { prefix = PREFIX, filter = '#', ...options } = {}) {
  const client = await mqtt.connectAsync(url, { reconnectPeriod: 0, ...options })
  onTestFinished(() => client.endAsync(true))
  client.on('error', () => {})
  client.stream.setNoDelay?.(true)
  const heard = new Map()
  client.on('message', (fullTopic, payload) => {
    const topic = fullTopic.slice(prefix.length + 1)
    if (!heard.has(topic)) heard.set(topic, [])
    heard.get(topic).push(parse(String(payload)))
  })
  await client.subscribeAsync(`${prefix}/${filter}`)
  return {
    client,
    all: (topic) => heard.get(topic) ?? [],
    last: (topic) => heard.get(topic)?.at(-1),
    topics: (start) => [...heard.keys()].filter((topic) => topic.startsWith(start)),
    send: (topic, body, flags) =>
      client.publishAsync(
        `${prefix}/${topic}`,
        typeof body === 'string' ? body : JSON.stringify(body),
        flags,
      ),
  }
}
