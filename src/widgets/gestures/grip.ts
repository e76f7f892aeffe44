export interface GripProps {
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
export class Grip {
  readonly #owner: () => GripProps
  readonly #holds = new Set<symbol>()
  #burst: Burst | undefined

  constructor(owner: () => GripProps) {
    this.#owner = owner
  }

  /** Returns the release, which is safe to call twice. */
  hold(): () => void {
    this.endBurst()
    const hold = Symbol()
    this.#holds.add(hold)
    if (this.#holds.size === 1) this.#owner().onGrab?.()
    return () => {
      if (this.#holds.delete(hold) && this.#holds.size === 0) this.#owner().onRelease?.()
    }
  }

  /** Joins the burst of this name, or begins it with `begin`'s state. It ends when idle for `idleMs`. */
  burst<State>(name: string, begin: () => State, idleMs?: number): State {
    if (this.#burst?.name !== name) {
      const release = this.hold()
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
    if (this.#holds.size === 0) return
    this.#holds.clear()
    this.#owner().onRelease?.()
  }
}
