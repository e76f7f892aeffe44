function combineSignals(signals: Iterable<AbortSignal>): AbortSignal {
  const joined = new AbortController()
  for (const each of signals) {
    if (each.aborted) joined.abort(each.reason)
    else each.addEventListener('abort', () => joined.abort(each.reason), { signal: joined.signal })
  }
  return joined.signal
}

/** Safari has `AbortSignal.any` only from 17.4. */
export function polyfillAbortSignalAny(): void {
  AbortSignal.any ??= combineSignals
}
