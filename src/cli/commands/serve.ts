import { createServer } from 'node:http'
import { createServer as createTcpServer } from 'node:net'
import { fileURLToPath } from 'node:url'
import { readArguments, SWITCH, TEXT, UsageError } from '../arguments.ts'
import { isWebSocketBroker, readBrokerUrl, readPrefix } from '../broker/broker-url.ts'
import { startBroker } from '../broker/embedded-broker.ts'
import { relayTo } from '../broker/relay.ts'
import { loadSecret, secretPath, Tokens } from '../broker/tokens.ts'
import { serveWebSocket } from '../broker/web-socket.ts'
import { readInputs } from '../files/inputs.ts'
import { Interrupts } from '../interrupts.ts'
import { choosePort, Listeners } from '../server/listeners.ts'
import { classifyPeer } from '../server/peers.ts'
import { respond } from '../server/respond.ts'
import { originsOf, routesOf, type ServerConfig } from '../server/routes.ts'
import { buildSite } from '../server/site.ts'

const FLAGS = { port: TEXT, 'mqtt-port': TEXT, lan: SWITCH, broker: TEXT, prefix: TEXT, stamps: SWITCH }
/** A browser's storage is per origin, which includes the port, so the same port is always tried first. */
const DEFAULT_PORT = 4290
const DEFAULT_MQTT_PORT = 1883

/** `gangway serve`: serves the mixer and its MQTT broker until it is interrupted. */
export async function serve(args: readonly string[]): Promise<void> {
  const { flags, paths } = readArguments(args, FLAGS)
  const pageChoice = choosePort('port', flags.port, DEFAULT_PORT)
  const mqttChoice = choosePort('mqtt-port', flags['mqtt-port'], pageChoice.port && DEFAULT_MQTT_PORT)
  const prefix = readPrefix(flags.prefix)
  const other = flags.broker === undefined ? undefined : readBrokerUrl(flags.broker)
  if (other && flags['mqtt-port'] !== undefined) {
    throw new UsageError('--mqtt-port is for the built-in broker, which --broker replaces.')
  }
  const lan = flags.lan ?? false
  const interrupts = new Interrupts()
  const inputs = paths.length ? await readInputs(paths, { stamps: flags.stamps, interrupts }) : undefined

  const tokens = new Tokens(prefix, lan && !other ? await loadSecret(secretPath()) : undefined)
  const embedded = other ? undefined : await startBroker(prefix, tokens)
  const broker = other && !isWebSocketBroker(other) ? relayTo(other.url) : embedded
  const listeners = new Listeners(lan ? '0.0.0.0' : '127.0.0.1')
  const stop = (): void => {
    listeners.close()
    broker?.close()
  }
  try {
    const mqttPort =
      embedded && (await listeners.open(createTcpServer({ noDelay: true }, embedded.accept), mqttChoice))
    const config = { prefix, lan, tokens, mqttPort, other }
    // The built application, relative to the built command.
    const appFolder = fileURLToPath(new URL(/* @vite-ignore */ '../app', import.meta.url))
    const site = await buildSite(appFolder, inputs, routesOf(config))
    const server = createServer({ noDelay: true }, (request, response) => {
      void respond(site, classifyPeer(request, lan), request, response)
    })
    // A relay checks no token, so it accepts only local clients: the external broker may trust this machine.
    if (broker)
      serveWebSocket(server, broker, (request) => classifyPeer(request, lan && !other) !== 'foreign')
    const port = await listeners.open(server, pageChoice)
    interrupts.signal.throwIfAborted()
    interrupts.isExpected = true
    interrupts.signal.addEventListener('abort', stop)
    announce(config, port)
  } catch (error) {
    stop()
    throw error
  }
}

function announce({ prefix, lan, tokens, mqttPort, other }: ServerConfig, port: number): void {
  console.log(`http://127.0.0.1:${port}/`)
  const broker = other ? `the broker at ${other.url.protocol}//${other.url.host}` : `TCP port ${mqttPort}`
  const lines = [
    'Gangway is serving at that address. Ctrl+C stops it.',
    `MQTT is on ${broker}, under the prefix ${prefix}.`,
    lan && `Phones reach ${originsOf(port, lan).join(' or ')}; the console's Remote button shows their link.`,
    lan && !other && `Hardware sends this token as its MQTT password: ${tokens.issue('full')}`,
    lan && !other && `To revoke every token, delete ${secretPath()} and start again.`,
    lan && other && !isWebSocketBroker(other) && 'A phone needs a ws:// or wss:// address of that broker.',
  ]
  console.error(lines.filter(Boolean).join('\n'))
}
