export function storageFull(cause?: unknown): Error {
  return new Error(
    "The browser's storage is full. Remove some audio or free some disk space, then try again.",
    { cause },
  )
}

/** Rethrows an error from the origin-private file system in plain words. */
export function explainStorage(cause: unknown): never {
  if (cause instanceof DOMException && cause.name === 'QuotaExceededError') throw storageFull(cause)
  throw new Error("The browser's storage is unavailable: it may have been cleared or blocked. Try again.", {
    cause,
  })
}
