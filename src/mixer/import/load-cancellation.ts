/** A load that has been requested, but has not finished. */
export interface PendingLoad {
  /** Aborts if another load is requested before this one has settled. */
  readonly signal: AbortSignal
  /** Call this once the new mix has been parsed. It aborts the imports that belong to the previous mix. */
  cancelEarlierImports(): void
  settle(): void
}

function abortAsReplaced(controller: AbortController | undefined): void {
  controller?.abort(new DOMException('Another mix was loaded.', 'AbortError'))
}

/**
 * Aborts a mix's imports when another mix replaces it. If a new mix cannot be parsed, the current one's downloads
 * continue.
 */
export class LoadCancellation {
  #currentMix = new AbortController()
  #pendingLoad: AbortController | undefined

  /** The signal for an import that starts now. It aborts when a later load replaces the mix. */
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
