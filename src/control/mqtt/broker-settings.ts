import { checkPrefix } from './topics.ts'

export interface BrokerSettings {
  /** `ws://` or `wss://`, and in Node `mqtt://` or `mqtts://` too. */
  readonly url: string
  readonly prefix: string
  readonly username?: string
  readonly password?: string
  /** 4 is MQTT 3.1.1, and is tried first unless this says otherwise. If the broker refuses one, it gets the other. */
  readonly protocolVersion?: 4 | 5
}

/** Moves any credentials out of the URL, so that it can be shown and kept. Its errors never repeat the URL. */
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
