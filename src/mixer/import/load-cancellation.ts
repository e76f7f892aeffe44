/** A load, from when it is asked for. */
export interface PendingLoad {
  /** Aborts if another load is asked for before this one has settled. */
  readonly signal: AbortSignal
  /** Its mix has been read, so the imports of the one before can end. */
  cancelEarlierImports(): void
  settle(): void
}

function abortAsReplaced(controller: AbortController | undefined): void {
  controller?.abort(new DOMException('Another mix was loaded.', 'AbortError'))
}

/** Says which mix each import belongs to. A load whose mix cannot be read leaves the open one's downloads running. */
export class LoadCancellation {
  #currentMix = new AbortController()
  #pendingLoad: AbortController | undefined

  /** For an import that is asked for now. */
  get signal(): AbortSignal {
    return this.#currentMix.signal
  }

  begin(): PendingLoad {
    const before = this.#currentMix
    const load = new AbortController()
    abortAsReplaced(this.#pendingLoad)
    this.#pendingLoad = load
    this.#currentMix = new AbortController()
    this.signal.addEventListener('abort', () => abortAsReplaced(before))
    return {
      signal: load.signal,
      cancelEarlierImports: () => abortAsReplaced(before),
      settle: (): void => {
        if (this.#pendingLoad === load) this.#pendingLoad = undefined
      },
    }
  }
}
