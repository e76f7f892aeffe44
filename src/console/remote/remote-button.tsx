import type { JSX } from 'preact'
import { useConsole } from '../console-state.ts'

export function surfacesText(count: number): string {
  return `${count || 'No'} ${count === 1 ? 'surface' : 'surfaces'} connected`
}

export function RemoteButton(): JSX.Element {
  const state = useConsole()
  const link = state.connection.status.value?.state
  const count = state.connection.surfaces.value
  const summary = link === 'online' ? surfacesText(count) : link ? 'Not on the broker' : 'No broker'
  return (
    <button
      type="button"
      class="button remote-button"
      data-link={link}
      title={summary}
      onClick={() => state.open('remote')}
    >
      Remote{count > 0 && <span>{count}</span>}
    </button>
  )
}
