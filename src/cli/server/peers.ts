import type { IncomingHttpHeaders } from 'node:http'
import { hostname, networkInterfaces } from 'node:os'

/** `local` is this machine under a loopback name; `lan` is any other peer that `--lan` lets in. */
export type PeerKind = 'local' | 'lan' | 'foreign'

interface Request {
  readonly headers: IncomingHttpHeaders
  readonly socket: { readonly remoteAddress?: string }
}

const LOOPBACK_NAMES = ['localhost', '127.0.0.1', '[::1]']

/** Not cached, as a laptop may join the venue's network after Gangway has started. */
export function lanAddresses(): string[] {
  return Object.values(networkInterfaces())
    .flatMap((each) => each ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address }) => address)
}

function ownNames(): string[] {
  const name = hostname().toLowerCase()
  return [...LOOPBACK_NAMES, ...lanAddresses(), name, `${name.split('.')[0]}.local`]
}

/**
 * Guards against cross-origin requests and DNS rebinding: an `Origin` or `Host` that is not this machine's is
 * `foreign`.
 */
export function classifyPeer({ headers, socket }: Request, lan: boolean): PeerKind {
  const host = (headers.host ?? '').toLowerCase()
  if (headers.origin !== undefined && headers.origin !== `http://${host}`) return 'foreign'
  const name = host.replace(/:\d+$/, '')
  if (LOOPBACK_NAMES.includes(name) && socket.remoteAddress?.startsWith('127.')) return 'local'
  return lan && ownNames().includes(name) ? 'lan' : 'foreign'
}
