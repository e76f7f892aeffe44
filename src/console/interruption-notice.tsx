import type { JSX } from 'preact'
import { useLocalDesk } from './local-desk-state.ts'

export function InterruptionNotice(): JSX.Element | undefined {
  const { engine } = useLocalDesk().session
  if (!engine.interrupted.value) return undefined
  return (
    <div class="notice problem" part="message" role="alert">
      <p>
        <strong>The sound has stopped</strong> The browser paused it or wants a click first, or the output
        device went away.
      </p>
      <button type="button" class="button primary" onClick={() => engine.recover()}>
        Resume
      </button>
    </div>
  )
}
