export interface GrabProps {
  /** A gesture begins: a drag, a burst of wheel or key repeats, a reset or a typed entry. */
  onGrab?(): void
  /** The gesture is over. One always follows each `onGrab`. */
  onRelease?(): void
}

interface Burst {
  readonly name: string
  readonly state: unknown
  readonly release: () => void
  timer?: ReturnType<typeof setTimeout>
}

/**
 * Calls `onGrab` and `onRelease` round a control's gestures. Overlapping gestures share one pair of calls, so pairs
 * never nest.
 */
export class GrabTracker {
  readonly #props: () => GrabProps
  readonly #grabs = new Set<symbol>()
  #burst: Burst | undefined

  constructor(props: () => GrabProps) {
    this.#props = props
  }

  /** Begins a gesture. Returns the function that ends it, which is safe to call twice. */
  grab(): () => void {
    this.endBurst()
    const grab = Symbol()
    this.#grabs.add(grab)
    if (this.#grabs.size === 1) this.#props().onGrab?.()
    return () => {
      if (this.#grabs.delete(grab) && this.#grabs.size === 0) this.#props().onRelease?.()
    }
  }

  /**
   * Groups repeated events, such as wheel notches, into one gesture. Returns the state of the open burst of this name,
   * or starts one with the state from `begin`. It ends after `idleMs` with no call.
   */
  burst<State>(name: string, begin: () => State, idleMs?: number): State {
    if (this.#burst?.name !== name) {
      const release = this.grab()
      this.#burst = { name, release, state: begin() }
    }
    clearTimeout(this.#burst.timer)
    if (idleMs !== undefined) this.#burst.timer = setTimeout(() => this.endBurst(), idleMs)
    return this.#burst.state as State
  }

  /** Ends the burst of this name, or whichever is open. */
  endBurst(name?: string): void {
    const burst = this.#burst
    if (!burst || (name !== undefined && name !== burst.name)) return
    this.#burst = undefined
    clearTimeout(burst.timer)
    burst.release()
  }

  releaseAll(): void {
    this.endBurst()
    if (this.#grabs.size === 0) return
    this.#grabs.clear()
    this.#props().onRelease?.()
  }
}
