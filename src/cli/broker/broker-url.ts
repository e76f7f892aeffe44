import { checkPrefix, DEFAULT_PREFIX } from '../../control/mqtt/topics.ts'
import { UsageError } from '../arguments.ts'

export interface ExternalBroker {
  /** The URL with its credentials removed, so that it is safe to print. */
  readonly url: URL
  readonly username?: string
  readonly password?: string
}

/** Reads `--broker`. No error repeats the text, which may hold a password. */
export function readBrokerUrl(text: string): ExternalBroker {
  if (!/^(mqtt|ws)s?:\/\/[^/]/i.test(text) || !URL.canParse(text)) {
    throw new UsageError('--broker must be a URL that starts with mqtt://, mqtts://, ws:// or wss://.')
  }
  const url = new URL(text)
  try {
    const username = decodeURIComponent(url.username) || process.env.GANGWAY_BROKER_USERNAME || undefined
    const password = decodeURIComponent(url.password) || process.env.GANGWAY_BROKER_PASSWORD || undefined
    return { url: Object.assign(url, { username: '', password: '' }), username, password }
  } catch {
    throw new UsageError('In the user name and password of --broker, write % as %25.')
  }
}

export function isWebSocketBroker({ url }: ExternalBroker): boolean {
  return url.protocol.startsWith('ws')
}

export function readPrefix(text = DEFAULT_PREFIX): string {
  try {
    return checkPrefix(text)
  } catch (error) {
    throw new UsageError(`--prefix: ${(error as Error).message}`)
  }
}
