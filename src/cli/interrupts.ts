const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
/** How long a command has to stop by itself. The rest of a second is for removing its temporary files. */
const GRACE_MS = 500
const INTERRUPTED = 'Interrupted. Nothing was written.'

/** Handles SIGINT, SIGTERM and SIGHUP, so that any of them ends the command within a second. */
export class Interrupts {
  readonly #controller = new AbortController()
  /** Aborts on the first of them. */
  readonly signal: AbortSignal = this.#controller.signal
  /** Set it once a command that runs until it is stopped has started. A signal is then no failure. */
  isExpected = false

  constructor() {
    for (const name of SIGNALS) process.on(name, this.#stop)
  }

  /**
   * Runs work that may block the thread for seconds. No handler could run meanwhile, so they are removed, and a signal
   * ends the process at once with no clean-up.
   */
  async whileBlocked<T>(work: () => Promise<T>): Promise<T> {
    this.signal.throwIfAborted()
    for (const name of SIGNALS) process.off(name, this.#stop)
    try {
      return await work()
    } finally {
      for (const name of SIGNALS) process.on(name, this.#stop)
    }
  }

  readonly #stop = (): void => {
    this.#controller.abort(new Error(INTERRUPTED))
    setTimeout(() => {
      if (this.isExpected || process.exitCode) process.exit()
      console.error(`gangway: ${INTERRUPTED}`)
      process.exit(1)
    }, GRACE_MS).unref()
  }
}
