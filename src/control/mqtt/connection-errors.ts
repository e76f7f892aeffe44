type Code = number | string | undefined

const BAD_LOGIN = 'refused the user name or password.'
const NOT_ALLOWED = 'did not let this mixer in. Check the user name and password.'
const UNAVAILABLE = 'is not taking connections just now.'
const BAD_VERSION = 'refused this version of MQTT.'
const NOT_FOUND = 'could not be found. Check its name.'
const NO_ANSWER = 'did not answer in time.'

/** Keyed by the CONNACK codes of MQTT 3.1.1 and 5, and by Node's socket error codes. */
const REASONS: Readonly<Record<number | string, string>> = {
  1: BAD_VERSION,
  3: UNAVAILABLE,
  4: BAD_LOGIN,
  5: NOT_ALLOWED,
  132: BAD_VERSION,
  134: BAD_LOGIN,
  135: NOT_ALLOWED,
  136: UNAVAILABLE,
  137: UNAVAILABLE,
  ECONNREFUSED: 'refused the connection. Is it running, and on that port?',
  ENOTFOUND: NOT_FOUND,
  EAI_AGAIN: NOT_FOUND,
  ETIMEDOUT: NO_ANSWER,
}

function codeOf(error: Error | undefined): Code {
  return (error as { code?: Code } | undefined)?.code
}

export function isVersionRefusal(error: Error | undefined): boolean {
  return REASONS[codeOf(error) ?? ''] === BAD_VERSION
}

/** Says why a connection failed or ended. The library's own message is never used, as it may contain the URL. */
export function describeConnectionError(
  url: string,
  error: Error | undefined,
  wasConnected: boolean,
): string {
  const { host, protocol } = new URL(url)
  const code = codeOf(error)
  const aboutBroker = (rest: string): string => `The broker at ${host} ${rest}`
  if (error?.name === 'SubscriptionRefused')
    return aboutBroker('does not let this user subscribe under the prefix.')
  if (wasConnected) return `The connection to the broker at ${host} was lost.`
  if (REASONS[code ?? '']) return aboutBroker(REASONS[code!]!)
  if (/CERT|SIGNATURE/.test(String(code)))
    return aboutBroker(`has a certificate that is not trusted (${code}).`)
  if (/timeout/i.test(error?.message ?? '')) return aboutBroker(NO_ANSWER)
  if (error?.name === 'SecurityError') return 'A page served by HTTPS may only use a broker at wss://.'
  if (typeof code === 'number') return aboutBroker(`refused the connection (code ${code}).`)
  if (!protocol.startsWith('ws')) return aboutBroker(`could not be reached${code ? ` (${code})` : ''}.`)
  // A browser tells a page nothing about why a WebSocket failed.
  const certificate = protocol === 'wss:' ? ', with a trusted certificate' : ''
  return aboutBroker(
    `could not be reached. Check that it is running and takes WebSocket at that port and path${certificate}.`,
  )
}
