import type { Session } from '../../mixer/session.ts'
import type { Clock } from './clock.ts'

const QUIET_MS = 500

/** Makes one undo step of the remote moves that follow each other closely. */
export class UndoBursts {
  readonly #session: Session
  readonly #clock: Clock
  readonly #stopWatching: () => void
  #endStep: (() => void) | undefined
  #cancel: (() => void) | undefined
  #lastMs = 0
  #writing = false

  constructor(session: Session, clock: Clock) {
    this.#session = session
    this.#clock = clock
    // Otherwise a device that never rests would fold all the operator's edits into one step.
    this.#stopWatching = session.mix.subscribe(() => this.#writing || this.#end())
  }

  within(write: () => void): void {
    this.#lastMs = performance.now()
    if (!this.#endStep) {
      this.#endStep = this.#session.holdUndoStep()
      this.#endWhenQuiet()
    }
    this.#writing = true
    try {
      write()
    } finally {
      this.#writing = false
    }
  }

  close(): void {
    this.#stopWatching()
    this.#end()
  }

  #endWhenQuiet(): void {
    const leftMs = this.#lastMs + QUIET_MS - performance.now()
    if (leftMs > 0) this.#cancel = this.#clock.after(Math.ceil(leftMs), () => this.#endWhenQuiet())
    else this.#end()
  }

  #end(): void {
    this.#cancel?.()
    this.#endStep?.()
    this.#endStep = undefined
  }
}
