import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import mqtt from 'mqtt'
import { expect, onTestFinished } from 'vitest'
import { startServerWith } from '../support/app.js'

export const P = 'gangway/main'
export const until = (read) => expect.poll(read, { timeout: 20_000, interval: 20 })

/** A running `gangway serve`, with what its page would learn from it. */
export async function serve(args = [], env = {}) {
  const server = await startServerWith(env, ...args)
  onTestFinished(server.stop)
  const json = async (path) => (await fetch(server.url + path)).json()
  const info = await json('server.json')
  return {
    ...server,
    info,
    port: Number(new URL(server.url).port),
    ws: info.broker.url,
    tcp: `mqtt://127.0.0.1:${info.mqttPort}`,
    token: async (scope) => (await json(`token.json?scope=${scope}`)).token,
  }
}

/** A client that keeps all it hears. */
export async function join(url, { filter = '#', ...options } = {}) {
  const username = options.password && 'any'
  const client = await mqtt.connectAsync(url, { reconnectPeriod: 0, username, ...options }, false)
  onTestFinished(() => void client.end(true))
  const heard = []
  client.on('error', () => {})
  client.on('message', (topic, payload, { retain }) => heard.push({ topic, text: String(payload), retain }))
  if (filter) await client.subscribeAsync(filter)
  const at = (topic) => heard.filter((each) => each.topic === topic).map(({ text }) => JSON.parse(text))
  return Object.assign(client, { heard, at, topics: () => heard.map(({ topic }) => topic) })
}

export async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  return server.address().port
}

/** A port that leads to another on loopback, with every byte late each way. */
export function delayed(port, delayMs) {
  const pass = (from, to) => {
    from.on('data', (chunk) => setTimeout(() => to.write(chunk), delayMs))
    from.on('close', () => setTimeout(() => to.destroy(), delayMs))
    from.on('error', () => {})
  }
  return listening(
    createServer({ noDelay: true }, (near) => {
      const far = connect({ port, host: '127.0.0.1', noDelay: true })
      pass(near, far)
      pass(far, near)
    }),
  )
}
