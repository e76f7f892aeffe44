import type { JSX } from 'preact'
import { useDesk } from './desk-state.ts'

export function Interruption(): JSX.Element | undefined {
  const { playback } = useDesk().session
  if (!playback.interrupted.value) return undefined
  return (
    <div class="notice problem" part="message" role="alert">
      <p>
        <strong>The sound has stopped</strong> The browser paused it or wants a click first, or the output
        device went away.
      </p>
      <button type="button" class="button primary" onClick={() => playback.revive()}>
        Resume
      </button>
    </div>
  )
}
