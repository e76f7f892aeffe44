import type { JSX } from 'preact'
import { useRef } from 'preact/hooks'
import { useConsole } from '../console-state.ts'
import { Dialog } from '../dialogs/dialog.tsx'
import { useStyles } from '../parts/use-styles.ts'
import { Invite } from './invite.tsx'
import { surfacesText } from './remote-button.tsx'
import styles from './remote-dialog.css?inline'

export function RemoteDialog(): JSX.Element {
  const state = useConsole()
  const { connection } = state
  const footer = useRef<HTMLDivElement>(null)
  const settings = connection.settings.value
  const status = connection.status.value
  useStyles(footer, styles)
  return (
    <Dialog title="Remote" class="remote-dialog">
      {status?.state === 'offline' ? (
        <p class="notice problem" role="alert">
          <strong>Phones and hardware are cut off.</strong> {status.reason} The sound goes on, and they come
          back by themselves when the broker does.
        </p>
      ) : settings ? (
        <Invite settings={settings} />
      ) : (
        <p>
          <strong>There is no broker.</strong> Phones reach the mixer through an MQTT broker. Run{' '}
          <code>gangway serve --lan</code>, which has one built in, and open the address that it prints. Or
          choose one under Broker.
        </p>
      )}
      <div ref={footer} class="row">
        <p role="status">
          {status?.state === 'online'
            ? surfacesText(connection.surfaces.value)
            : status && status.state !== 'offline' && (status.reason ?? 'Connecting to the broker…')}
        </p>
        <button type="button" class="button" onClick={() => state.open('broker')}>
          Broker…
        </button>
      </div>
    </Dialog>
  )
}
