import type { JSX } from 'preact'
import type { Problem } from '../../mixer/problems.ts'
import { InterruptionNotice } from '../interruption-notice.tsx'
import { IconButton } from '../parts/icon-button.tsx'
import { usePlayer } from './player-state.ts'

/** The player's errors and hints. They are below the controls, so that no control shifts during a drag. */
export function Messages({ problems }: { problems: readonly Problem[] }): JSX.Element {
  const { session, hint } = usePlayer()
  return (
    <div class="messages">
      {!isSecureContext && (
        <div class="notice problem" part="message" role="alert">
          <p>
            <strong>Sound needs HTTPS or localhost</strong> This page is on plain HTTP, so it cannot play.
          </p>
        </div>
      )}
      <InterruptionNotice />
      {problems.map((problem) => (
        <div key={problem} class="notice problem" part="message" role="alert" data-warning={problem.warning}>
          <p>
            <strong>{problem.name}</strong> {problem.reason}
          </p>
          <IconButton
            icon="close"
            label="Dismiss"
            quiet
            onClick={() => session.problems.dismiss((each) => each === problem)}
          />
        </div>
      ))}
      {hint.value && (
        <p class="notice" part="message" role="status">
          {hint.value}
        </p>
      )}
    </div>
  )
}
