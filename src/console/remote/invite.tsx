import type { JSX } from 'preact'
import { useEffect, useId, useState } from 'preact/hooks'
import { invitationUrl, type RemoteScope } from '../../control/invitation.ts'
import type { BrokerSettings } from '../../control/mqtt/link.ts'
import { nameOf } from '../../mix/mix.ts'
import { ownerPath } from '../../mix/parameters/builders.ts'
import { useConsole } from '../console-state.ts'
import { InvitationCard } from './invitation-card.tsx'

type Issued = { readonly scope: RemoteScope; readonly token?: string }

const LOOPBACK = /^\w+:\/\/(localhost|127\.[\d.]+|\[::1\])([:/]|$)/i

/** Fetches a token for a scope. Undefined until it arrives, so that a link never carries another scope's token. */
function useToken(scope: RemoteScope, settings: BrokerSettings, wanted: boolean): Issued | undefined {
  const [issued, setIssued] = useState<Issued>()
  useEffect(() => {
    if (!wanted) return undefined
    const cancellation = new AbortController()
    fetch(`token.json?${new URLSearchParams({ scope })}`, { signal: cancellation.signal })
      .then((response) => response.json())
      .then(
        ({ token }) => setIssued({ scope, token }),
        () => cancellation.signal.aborted || setIssued({ scope }),
      )
    return () => cancellation.abort()
  }, [scope, settings, wanted])
  return wanted && issued?.scope === scope ? issued : undefined
}

interface SelectProps<T> {
  label: string
  options: readonly (readonly [value: T, text: string])[]
  value: T
  onChange(value: T): void
}

function Select<T extends string>({ label, options, value, onChange }: SelectProps<T>): JSX.Element {
  const id = useId()
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value as T)}>
        {options.map(([each, text]) => (
          <option key={each} value={each}>
            {text}
          </option>
        ))}
      </select>
    </div>
  )
}

/** Builds the link for a phone, and warns if a phone could not reach it. */
export function Invite({ settings }: { settings: BrokerSettings }): JSX.Element {
  const { connection, gangs } = useConsole()
  const server = connection.server.value
  const embedded = connection.usesServer.value && server?.embedded === true
  const origins = server?.origins ?? [new URL('.', location.href).href]
  const scopes: [RemoteScope, string][] = [
    ['full', 'Everything'],
    ['view', 'View only'],
    ...[...gangs.value.values()].map((gang): [RemoteScope, string] => [
      ownerPath('gang', gang.id),
      `One gang: ${nameOf(gang)}`,
    ]),
  ]
  const [chosenOrigin, setOrigin] = useState('')
  const [chosenScope, setScope] = useState<RemoteScope>('full')
  const [sharesLogin, setSharesLogin] = useState(false)
  const origin = origins.includes(chosenOrigin) ? chosenOrigin : origins[0]!
  // If the chosen gang was removed, fall back to view only, so that the link never grants more.
  const scope = scopes.some(([each]) => each === chosenScope) ? chosenScope : 'view'
  const issued = useToken(scope, settings, embedded)
  const { url: broker, prefix, username, password } = settings
  const access = embedded
    ? issued?.token && issued
    : { broker, ...(sharesLogin && { username, token: password }) }

  return (
    <>
      {server && !server.lan ? (
        <p class="notice problem">
          <span>
            <strong>Phones cannot reach this computer yet.</strong> Stop the server, and start it again as{' '}
            <code>gangway serve --lan</code>, or <code>npm start -- --lan</code> in a checkout. Until then the
            link works only on this computer.
          </span>
        </p>
      ) : LOOPBACK.test(origin) || (!embedded && LOOPBACK.test(broker)) ? (
        <p class="notice problem">
          This link works only on this computer. For a phone, the page and the broker’s WebSocket both need an
          address on the network, which <code>gangway serve --lan</code> gives them.
        </p>
      ) : (
        <p>Scan the code with a phone on the same network.</p>
      )}
      <Select<RemoteScope> label="Scope" options={scopes} value={scope} onChange={setScope} />
      {origins.length > 1 && (
        <Select
          label="Address"
          options={origins.map((each) => [each, each])}
          value={origin}
          onChange={setOrigin}
        />
      )}
      {!embedded && (username || password) && (
        <label class="row">
          <input type="checkbox" checked={sharesLogin} onChange={() => setSharesLogin(!sharesLogin)} />
          Put the broker’s user name and password in the link
        </label>
      )}
      <div class="invitation">
        {access && <InvitationCard url={invitationUrl(origin, { ...access, prefix, scope })} />}
        {issued && !access && <p role="alert">The server gave no token. Check that it is still running.</p>}
      </div>
      <p>
        {embedded
          ? 'Anyone who has this link can do what its scope allows.'
          : 'Only the built-in broker enforces scopes. On this one a scope merely hides controls.'}
      </p>
    </>
  )
}
