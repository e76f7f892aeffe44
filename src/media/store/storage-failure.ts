const FULL = "The browser's storage is full. Remove some audio or free some disk space, then try again."

export function storageFullError(cause?: unknown): Error {
  return new Error(FULL, { cause })
}

/** Matches by name or message, because an error loses its class when it is posted from a worker. */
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

/** Makes a Blob and checks that it was stored. A Blob that did not fit fails only when it is read. */
export async function blobOf(bytes: Uint8Array<ArrayBuffer>): Promise<Blob> {
  const blob = new Blob([bytes])
  await blob
    .slice(-1)
    .arrayBuffer()
    .catch((cause) => Promise.reject(storageFullError(cause)))
  return blob
}
