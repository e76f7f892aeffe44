import { hostname } from 'node:os'
import { type ExternalBroker, isWebSocketBroker } from '../broker/broker-url.ts'
import { isScope, type Tokens } from '../broker/tokens.ts'
import { BROKER_PATH } from '../broker/web-socket.ts'
import { lanAddresses } from './peers.ts'
import type { Resource, TextResponse } from './site.ts'

export interface ServerConfig {
  readonly prefix: string
  readonly lan: boolean
  readonly tokens: Tokens
  readonly mqttPort?: number
  readonly other?: ExternalBroker
}

function json(value: object, status = 200): TextResponse {
  return { status, text: JSON.stringify(value), type: 'application/json' }
}

/** The origins at which a remote can reach this server. Without `--lan` there is only loopback. */
export function originsOf(port: number | string, lan: boolean): string[] {
  const addresses = lanAddresses()
  const names = lan ? (addresses.length ? addresses : [hostname().toLowerCase()]) : ['127.0.0.1']
  return names.map((name) => `http://${name}:${port}`)
}

function describeServer(
  { prefix, lan, tokens, mqttPort, other }: ServerConfig,
  requestUrl: URL,
): TextResponse {
  const url = other && isWebSocketBroker(other) ? other.url.href : `ws://${requestUrl.host}${BROKER_PATH}`
  const { username, password } = other ?? (lan ? { username: 'gangway', password: tokens.issue('full') } : {})
  const origins = originsOf(requestUrl.port || 80, lan)
  return json({ broker: { url, username, password }, prefix, embedded: !other, lan, mqttPort, origins })
}

function issueToken({ tokens, other }: ServerConfig, requestUrl: URL): TextResponse {
  const scope = requestUrl.searchParams.get('scope') ?? ''
  if (other) return json({ error: 'Only the built-in broker has tokens and enforces scopes.' }, 409)
  if (!isScope(scope)) return json({ error: 'The scope must be full, view or gang/ID.' }, 400)
  return json({ token: tokens.issue(scope) })
}

/** The JSON endpoints that the console calls. */
export function routesOf(config: ServerConfig): Map<string, Resource> {
  return new Map<string, Resource>([
    ['/server.json', (requestUrl) => describeServer(config, requestUrl)],
    ['/token.json', (requestUrl) => issueToken(config, requestUrl)],
  ])
}
