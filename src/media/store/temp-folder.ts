import { explainStorage } from './storage-failure.ts'

const PARENT = 'gangway-temp'
const REMOVE_TRIES = 50
const REMOVE_WAIT_MS = 100

export interface TempFile {
  handle: FileSystemFileHandle
  /** Names from the root, because not every browser can post a handle to a worker. */
  path: readonly string[]
  remove(): Promise<void>
}

interface Claim {
  parent: FileSystemDirectoryHandle
  folder: FileSystemDirectoryHandle
  unlock(): void
}

const lockName = (folderName: string): string => `${PARENT}/${folderName}`

/** Nothing where the file system is missing or refused, as on plain HTTP or in some private windows. */
async function openRoot(): Promise<FileSystemDirectoryHandle | undefined> {
  if (!globalThis.navigator?.locks) return undefined
  return navigator.storage?.getDirectory?.().catch(() => undefined)
}

/** Resolves, once the lock is held, to the function that lets it go. */
function holdLock(name: string): Promise<() => void> {
  return new Promise((held, failed) => {
    navigator.locks.request(name, () => new Promise<void>((unlock) => held(unlock))).catch(failed)
  })
}

/** A stopped worker's file stays locked for a moment. What cannot be removed is left for a later sweep. */
async function removeWhenUnlocked(folder: FileSystemDirectoryHandle, name: string): Promise<void> {
  for (let tries = 0; tries < REMOVE_TRIES; tries++) {
    try {
      return await folder.removeEntry(name, { recursive: true })
    } catch (error) {
      if (error instanceof DOMException && error.name === 'NotFoundError') return
      await new Promise((resolve) => setTimeout(resolve, REMOVE_WAIT_MS))
    }
  }
}

/** Removes the folders whose lock nobody holds: a tab that dies loses its locks. */
async function sweep(): Promise<void> {
  const parent = await (await openRoot())?.getDirectoryHandle(PARENT)
  if (!parent) return
  const names: string[] = []
  for await (const name of parent.keys()) names.push(name)
  await Promise.all(
    names.map((name) =>
      navigator.locks.request(
        lockName(name),
        { ifAvailable: true },
        (lock) => lock && removeWhenUnlocked(parent, name),
      ),
    ),
  )
}

async function claim(): Promise<Claim | undefined> {
  const root = await openRoot()
  if (!root) return undefined
  const name = crypto.randomUUID()
  // The lock comes first, so that no sweep ever sees the folder without it.
  const unlock = await holdLock(lockName(name))
  try {
    const parent = await root.getDirectoryHandle(PARENT, { create: true })
    return { parent, folder: await parent.getDirectoryHandle(name, { create: true }), unlock }
  } catch (error) {
    unlock()
    throw error
  }
}

/** A folder in the origin-private file system that lasts as long as its owner. It is made on first use. */
export class TempFolder {
  // A sweep that fails costs only space, and the next one tries again.
  readonly #swept = sweep().catch(() => undefined)
  #claim: Promise<Claim | undefined> | undefined
  #fileCount = 0

  /** Gives nothing where there is no such file system. */
  async createFile(): Promise<TempFile | undefined> {
    this.#claim ??= this.#swept.then(claim).catch((error: unknown) => {
      this.#claim = undefined
      return explainStorage(error)
    })
    const folder = (await this.#claim)?.folder
    if (!folder) return undefined
    const name = String(++this.#fileCount)
    const handle = await folder.getFileHandle(name, { create: true }).catch(explainStorage)
    return { handle, path: [PARENT, folder.name, name], remove: () => removeWhenUnlocked(folder, name) }
  }

  async dispose(): Promise<void> {
    const claimed = await this.#claim?.catch(() => undefined)
    if (!claimed) return
    await removeWhenUnlocked(claimed.parent, claimed.folder.name)
    claimed.unlock()
  }
}
