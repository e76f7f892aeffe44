import type { JSX } from 'preact'
import { useConsole } from '../console-state.ts'

const WARNING_STYLE = { '--dot': 'currentColor', background: '#ffc15e', color: '#1b1c1e', fontWeight: 600 }

export function surfacesText(count: number): string {
  return `${count || 'No'} ${count === 1 ? 'surface' : 'surfaces'} connected`
}

export function RemoteButton(): JSX.Element {
  const state = useConsole()
  const link = state.connection.status.value?.state
  const count = state.connection.surfaces.value
  // About as long as "Remote", so that the transport beside it does not move.
  const warning = link === 'offline' ? 'Cut off' : link === 'standby' ? 'Standby' : undefined
  const summary = link === 'online' ? surfacesText(count) : link ? 'Not on the broker' : 'No broker'
  return (
    <button
      type="button"
      class="button remote-button"
      data-link={link}
      title={summary}
      aria-label={warning && `Remote: ${warning}`}
      style={warning && WARNING_STYLE}
      onClick={() => state.open('remote')}
    >
      {warning ?? 'Remote'}
      {count > 0 && <span>{count}</span>}
    </button>
  )
}
