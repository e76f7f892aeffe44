import { idIn, type OwnerPath } from '../mix/parameters/builders.ts'
import { quote } from '../mix/text/text-error.ts'
import { checkPrefix, DEFAULT_PREFIX } from './mqtt/topics.ts'

export type RemoteScope = 'full' | 'view' | OwnerPath<'gang'>

/** What a remote needs in order to connect. It travels in a URL's fragment, which is never sent to a server. */
export interface Invitation {
  readonly prefix: string
  readonly scope: RemoteScope
  /** Absent for the broker of the server that the page came from. */
  readonly broker?: string
  readonly username?: string
  /** The MQTT password. */
  readonly token?: string
}

/** `base` is the URL of the application. */
export function invitationUrl(base: string, { token, prefix, scope, broker, username }: Invitation): string {
  const given = Object.entries({ token, prefix, scope, broker, username }).filter(([, value]) => value)
  // A slash needs no escape in a fragment, and the link is easier to read without.
  const fragment = String(new URLSearchParams(given as string[][])).replaceAll('%2F', '/')
  return new URL(`remote.html#${fragment}`, base).href
}

function isRemoteScope(text: string): text is RemoteScope {
  return text === 'full' || text === 'view' || /^[^/]+$/.test(idIn('gang', text) ?? '')
}

export function readInvitation(link: URL): Invitation & { readonly broker: string } {
  const fields = new URLSearchParams(link.hash.slice(1))
  const scope = fields.get('scope') ?? 'full'
  const prefix = fields.get('prefix') ?? DEFAULT_PREFIX
  const broker = fields.get('broker') ?? new URL('/mqtt', link).href.replace(/^http/, 'ws')
  if (!isRemoteScope(scope)) throw new Error(`Its scope must be full, view or gang/ID, not ${quote(scope)}.`)
  if (!/^wss?:\/\/./.test(broker)) throw new Error('Its broker must begin with ws:// or wss://.')
  if (link.protocol === 'https:' && broker.startsWith('ws:'))
    throw new Error('A page on HTTPS can reach only a broker whose address begins with wss://.')
  checkPrefix(prefix)
  return {
    prefix,
    scope,
    broker,
    username: fields.get('username') ?? undefined,
    token: fields.get('token') ?? undefined,
  }
}
