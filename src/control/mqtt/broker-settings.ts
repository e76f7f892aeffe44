import { checkPrefix } from './topics.ts'

export interface BrokerSettings {
  /** `ws://` or `wss://`, and in Node `mqtt://` or `mqtts://` too. */
  readonly url: string
  readonly prefix: string
  readonly username?: string
  readonly password?: string
  /** The version to try first: 4 (MQTT 3.1.1, the default) or 5. If the broker refuses it, the other is tried. */
  readonly protocolVersion?: 4 | 5
}

/**
 * Validates the settings, and moves any credentials out of the URL so that it is safe to show and store. Errors never
 * include the URL.
 */
export function checkSettings(settings: BrokerSettings): BrokerSettings {
  const inPage = 'document' in globalThis
  const url = parseUrl(settings.url)
  if (!url || !(inPage ? /^wss?:$/ : /^(ws|mqtt)s?:$/).test(url.protocol)) {
    throw new Error(
      inPage
        ? 'The URL must be like ws://host:9001 or wss://host/mqtt: a browser reaches a broker only by WebSocket.'
        : 'The broker’s URL must be like mqtt://host:1883, or start with mqtts://, ws:// or wss://.',
    )
  }
  const username = settings.username || unescaped(url.username) || undefined
  const password = settings.password || unescaped(url.password) || undefined
  url.username = ''
  url.password = ''
  return { ...settings, url: url.href, prefix: checkPrefix(settings.prefix), username, password }
}

function parseUrl(text: string): URL | undefined {
  try {
    const url = new URL(text)
    return url.host ? url : undefined
  } catch {
    return undefined
  }
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}
