/** Resolves, once the lock is held, to the function that lets it go; or to nothing, if it was not to be had. */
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
