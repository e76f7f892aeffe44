/** A load, from when it is asked for. */
export interface Loading {
  /** Aborts if another load is asked for before this one has settled. */
  readonly signal: AbortSignal
  /** Its mix has been read, so the imports of the one before can end. */
  supplant(): void
  settle(): void
}

function replaced(controller: AbortController | undefined): void {
  controller?.abort(new DOMException('Another mix was loaded.', 'AbortError'))
}

/** Says which mix each import belongs to. A load whose mix cannot be read leaves the open one's downloads running. */
export class LoadCancellation {
  #era = new AbortController()
  #unsettled: AbortController | undefined

  /** For an import that is asked for now. */
  get signal(): AbortSignal {
    return this.#era.signal
  }

  begin(): Loading {
    const before = this.#era
    const load = new AbortController()
    replaced(this.#unsettled)
    this.#unsettled = load
    this.#era = new AbortController()
    this.signal.addEventListener('abort', () => replaced(before))
    return {
      signal: load.signal,
      supplant: () => replaced(before),
      settle: (): void => {
        if (this.#unsettled === load) this.#unsettled = undefined
      },
    }
  }
}
