/**
 * Acquires a Web Lock. Resolves to the function that releases it, or to undefined if it was unavailable or the wait was
 * aborted.
 */
export function holdLock(
  name: string,
  options: LockOptions = {},
  onStolen?: () => void,
): Promise<(() => void) | undefined> {
  return new Promise((resolve, reject) => {
    let held = false
    navigator.locks
      .request(name, options, (lock) => {
        held = lock !== null
        return held ? new Promise<void>((unlock) => resolve(unlock)) : resolve(undefined)
      })
      .catch((error: unknown) => {
        if (held) onStolen?.()
        else if (options.signal?.aborted) resolve(undefined)
        else reject(error)
      })
  })
}
