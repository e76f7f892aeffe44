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

/** Brackets a control's gestures. Overlapping ones share a bracket, so brackets never nest. */
export class GrabTracker {
  readonly #props: () => GrabProps
  readonly #grabs = new Set<symbol>()
  #burst: Burst | undefined

  constructor(props: () => GrabProps) {
    this.#props = props
  }

  /** Returns the release, which is safe to call twice. */
  grab(): () => void {
    this.endBurst()
    const grab = Symbol()
    this.#grabs.add(grab)
    if (this.#grabs.size === 1) this.#props().onGrab?.()
    return () => {
      if (this.#grabs.delete(grab) && this.#grabs.size === 0) this.#props().onRelease?.()
    }
  }

  /** Joins the burst of this name, or begins it with `begin`'s state. It ends when idle for `idleMs`. */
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
