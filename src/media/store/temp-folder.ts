import { holdLock } from './locks.ts'
import { rethrowStorageError } from './storage-failure.ts'

const PARENT = 'gangway-temp'
const REMOVE_TRIES = 50
const REMOVE_WAIT_MS = 100

export interface TempFile {
  handle: FileSystemFileHandle
  /** The path from the root, because not every browser can post a handle to a worker. */
  path: readonly string[]
  remove(): Promise<void>
}

const lockName = (folderName: string): string => `${PARENT}/${folderName}`

/** Undefined if the origin-private file system is missing or refused, as on plain HTTP or in some private windows. */
async function openRoot(): Promise<FileSystemDirectoryHandle | undefined> {
  if (!globalThis.navigator?.locks) return undefined
  return navigator.storage?.getDirectory?.().catch(() => undefined)
}

async function openParent(): Promise<FileSystemDirectoryHandle | undefined> {
  return (await openRoot())?.getDirectoryHandle(PARENT).catch(() => undefined)
}

/**
 * Retries, because a stopped worker's file stays locked for a moment. What cannot be removed is left for
 * `removeOrphanedFolders`.
 */
export async function removeWhenUnlocked(folder: FileSystemDirectoryHandle, name: string): Promise<void> {
  for (let tries = 0; tries < REMOVE_TRIES; tries++) {
    try {
      return await folder.removeEntry(name, { recursive: true })
    } catch (error) {
      if (error instanceof DOMException && error.name === 'NotFoundError') return
      await new Promise((resolve) => setTimeout(resolve, REMOVE_WAIT_MS))
    }
  }
}

/** Removes the folders of tabs that have closed or crashed, which are those whose lock nobody holds. */
async function removeOrphanedFolders(): Promise<void> {
  const parent = await openParent()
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

/** A folder in the origin-private file system that lasts as long as its owner. It is made on first use. */
export class TempFolder {
  // Operations run one at a time, so that none recreates the folder after `dispose`. A failed clean-up only wastes
  // space.
  #steps: Promise<unknown> = removeOrphanedFolders().catch(() => undefined)
  #lock: { name: string; unlock(): void } | undefined
  #fileCount = 0
  #disposed = false

  /** Returns undefined if there is no origin-private file system. */
  createFile(): Promise<TempFile | undefined> {
    return this.#enqueue(async () => {
      const root = await openRoot()
      if (!root || this.#disposed) return undefined
      // Looked up each time, because the user may have cleared the site's data.
      const parent = await root.getDirectoryHandle(PARENT, { create: true })
      const folder = await parent.getDirectoryHandle(await this.#lockedName(), { create: true })
      const name = String(++this.#fileCount)
      const handle = await folder.getFileHandle(name, { create: true })
      return { handle, path: [PARENT, folder.name, name], remove: () => removeWhenUnlocked(folder, name) }
    }).catch(rethrowStorageError)
  }

  dispose(): Promise<void> {
    return this.#enqueue(async () => {
      this.#disposed = true
      if (!this.#lock) return
      const parent = await openParent()
      if (parent) await removeWhenUnlocked(parent, this.#lock.name)
      this.#lock.unlock()
    })
  }

  /** The lock is taken before the folder is created, so that another tab never removes it as an orphan. */
  async #lockedName(): Promise<string> {
    if (!this.#lock) {
      const name = crypto.randomUUID()
      this.#lock = { name, unlock: (await holdLock(lockName(name)))! }
    }
    return this.#lock.name
  }

  #enqueue<T>(step: () => Promise<T>): Promise<T> {
    const result = this.#steps.then(step)
    this.#steps = result.catch(() => undefined)
    return result
  }
}
