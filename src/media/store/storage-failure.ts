const FULL = "The browser's storage is full. Remove some audio or free some disk space, then try again."

export function storageFullError(cause?: unknown): Error {
  return new Error(FULL, { cause })
}

/** By its words, as an error from a worker has lost its class. */
export function isStorageFull(error: unknown): boolean {
  return error instanceof Error && (error.name === 'QuotaExceededError' || error.message === FULL)
}

/** Rethrows an error from the origin-private file system in plain words. */
export function rethrowStorageError(cause: unknown): never {
  if (cause instanceof DOMException && cause.name === 'QuotaExceededError') throw storageFullError(cause)
  throw new Error("The browser's storage is unavailable: it may have been cleared or blocked. Try again.", {
    cause,
  })
}

/** A Blob that found no room says so only when it is read. */
export async function blobOf(bytes: Uint8Array<ArrayBuffer>): Promise<Blob> {
  const blob = new Blob([bytes])
  await blob
    .slice(-1)
    .arrayBuffer()
    .catch((cause) => Promise.reject(storageFullError(cause)))
  return blob
}
