import type { JSX } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { checkSettings } from '../../control/mqtt/broker-settings.ts'
import { DEFAULT_PREFIX } from '../../control/mqtt/topics.ts'
import { reasonOf } from '../../mixer/problems.ts'
import { useConsole } from '../console-state.ts'
import { Dialog } from '../dialogs/dialog.tsx'
import { useStyles } from '../parts/use-styles.ts'
import styles from './broker-dialog.css?inline'

const HEADLINES = {
  connecting: 'Connecting…',
  online: 'Connected',
  offline: 'Not connected',
  standby: 'Standing by',
} as const

const FIELDS = [
  { name: 'url', label: 'URL', hint: 'ws://host:9001, or wss:// for TLS' },
  { name: 'prefix', label: 'Prefix', hint: DEFAULT_PREFIX },
  { name: 'username', label: 'User name', hint: 'If the broker asks for one' },
  { name: 'password', label: 'Password', hint: 'Never saved' },
] as const

function ConnectionState(): JSX.Element {
  const { connection } = useConsole()
  const status = connection.status.value
  const settings = connection.settings.value
  const broker = connection.usesServer.value ? 'the server’s broker' : settings?.url.split('?')[0]
  const detail = settings
    ? (status?.reason ?? `Topics under ${settings.prefix} on ${broker}.`)
    : 'Join a broker to let hardware and other programs move this mix.'
  return (
    <p class="broker-state" role="status" data-state={status?.state}>
      <strong>{HEADLINES[status?.state ?? 'offline']}</strong> {detail}
    </p>
  )
}

export function BrokerDialog(): JSX.Element {
  const root = useRef<HTMLFormElement>(null)
  useStyles(root, styles)
  const { connection, preferences } = useConsole()
  const usesServer = connection.usesServer.value
  const [form, setForm] = useState(() => {
    const current = usesServer ? undefined : connection.settings.peek()
    const { url = '', prefix = DEFAULT_PREFIX } = current ?? preferences.broker.peek() ?? {}
    return { url, prefix, username: current?.username ?? '', password: current?.password ?? '' }
  })
  const [formError, setFormError] = useState<string>()

  function connect(event: Event): void {
    event.preventDefault()
    try {
      const settings = checkSettings({
        ...form,
        url: form.url.trim(),
        prefix: form.prefix.trim() || DEFAULT_PREFIX,
      })
      const { url, prefix, username = '', password = '' } = settings
      setForm({ url, prefix, username, password })
      setFormError(undefined)
      // The query is not saved, because some brokers take a token there.
      preferences.broker.value = { url: url.split('?')[0]!, prefix }
      connection.connect(settings)
    } catch (error) {
      setFormError(reasonOf(error))
    }
  }

  return (
    <Dialog title="MQTT broker" class="medium">
      <ConnectionState />
      <form ref={root} class="form broker-form" onSubmit={connect}>
        {FIELDS.map(({ name, label, hint }) => (
          <div key={name} class="field">
            <label for={`broker-${name}`}>{label}</label>
            <input
              id={`broker-${name}`}
              {...(name === 'password' ? { type: 'password' } : { type: 'text' })}
              value={form[name]}
              placeholder={hint}
              autocomplete="off"
              autocapitalize="off"
              spellcheck={false}
              onInput={({ currentTarget: { value } }) => setForm((before) => ({ ...before, [name]: value }))}
            />
          </div>
        ))}
        {formError && (
          <p class="notice problem" role="alert">
            {formError}
          </p>
        )}
        <div class="row">
          {connection.server.value && !usesServer && (
            <button type="button" class="button" onClick={() => connection.joinServer()}>
              Use the server’s broker
            </button>
          )}
          {connection.settings.value && (
            <button type="button" class="button" onClick={() => connection.disconnect()}>
              Disconnect
            </button>
          )}
          <button type="submit" class="button primary">
            Connect
          </button>
        </div>
      </form>
    </Dialog>
  )
}
