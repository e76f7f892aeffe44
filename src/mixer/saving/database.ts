import { type DBSchema, type IDBPDatabase, type IDBPObjectStore, openDB, type StoreNames } from 'idb'
import { rethrowStorageError } from '../../media/store/storage-failure.ts'
import { DATABASE, type SavedAudio, type SavedMix, UNLOAD_BACKUP_PREFIX, VERSION } from './storage-schema.ts'

const NEWER_VERSION =
  'A newer Gangway has saved mixes in this browser. This older version cannot open or save mixes. Reload the page, or update Gangway.'

interface Schema extends DBSchema {
  mixes: { key: string; value: SavedMix }
  audio: { key: string; value: SavedAudio }
}

async function connect(onLost: () => void): Promise<IDBPDatabase<Schema>> {
  const database = await openDB<Schema>(DATABASE, VERSION, {
    upgrade(empty): void {
      empty.createObjectStore('mixes', { keyPath: 'id' })
      empty.createObjectStore('audio', { keyPath: 'key' })
    },
    blocking(): void {
      database.close()
      onLost()
    },
    terminated: onLost,
  })
  return database
}

function unloadBackups(): SavedMix[] {
  try {
    const names = Object.keys(localStorage).filter((name) => name.startsWith(UNLOAD_BACKUP_PREFIX))
    return names.map((name): SavedMix => JSON.parse(localStorage.getItem(name)!)).filter((each) => each?.mix)
  } catch {
    return []
  }
}

function dropUnloadBackup(id: string, upTo: number): void {
  if (unloadBackups().some((each) => each.id === id && each.savedAt <= upTo))
    localStorage.removeItem(UNLOAD_BACKUP_PREFIX + id)
}

/** The IndexedDB database of saved mixes and audio file records. Each write is one atomic transaction. */
export class Database {
  #connection: Promise<IDBPDatabase<Schema>> | undefined

  /** All saved mixes, most recent first. */
  async mixes(): Promise<SavedMix[]> {
    const stored = await this.#run('mixes', 'readonly', (store) => store.getAll())
    const oldestFirst = [...stored, ...unloadBackups()].sort((a, b) => a.savedAt - b.savedAt)
    return [...new Map(oldestFirst.map((each) => [each.id, each])).values()].sort(
      (a, b) => b.savedAt - a.savedAt,
    )
  }

  async mix(id: string): Promise<SavedMix | undefined> {
    const stored = await this.#run('mixes', 'readonly', (store) => store.get(id))
    return unloadBackups().find((each) => each.id === id && each.savedAt > (stored?.savedAt ?? 0)) ?? stored
  }

  /** Returns false, and writes nothing, if another tab has saved this mix since the time `knownAt`. */
  async putMix(record: SavedMix, knownAt = 0): Promise<boolean> {
    const fresh = await this.#run('mixes', 'readwrite', async (store) => {
      if (((await store.get(record.id))?.savedAt ?? 0) > knownAt) return false
      await store.put(record)
      return true
    })
    if (fresh) dropUnloadBackup(record.id, record.savedAt)
    return fresh
  }

  /** Writes a backup to localStorage, because a page that is unloading cannot wait for an IndexedDB transaction. */
  saveOnUnload(record: SavedMix): void {
    try {
      localStorage.setItem(UNLOAD_BACKUP_PREFIX + record.id, JSON.stringify(record))
    } catch {
      // The record is too large, or localStorage is blocked. The IndexedDB write may still finish.
    }
  }

  async deleteMix(id: string): Promise<void> {
    await this.#run('mixes', 'readwrite', (store) => store.delete(id))
    dropUnloadBackup(id, Number.POSITIVE_INFINITY)
  }

  allAudio(): Promise<SavedAudio[]> {
    return this.#run('audio', 'readonly', (store) => store.getAll())
  }

  audio(key: string): Promise<SavedAudio | undefined> {
    return this.#run('audio', 'readonly', (store) => store.get(key))
  }

  async putAudio(record: SavedAudio): Promise<void> {
    await this.#run('audio', 'readwrite', (store) => store.put(record))
  }

  async deleteAudio(key: string): Promise<void> {
    await this.#run('audio', 'readwrite', (store) => store.delete(key))
  }

  async #run<Name extends StoreNames<Schema>, Mode extends IDBTransactionMode, T>(
    name: Name,
    mode: Mode,
    request: (store: IDBPObjectStore<Schema, [Name], Name, Mode>) => Promise<T>,
  ): Promise<T> {
    const forget = (): void => {
      this.#connection = undefined
    }
    if (!navigator.locks) throw new Error('Saving mixes needs a secure page: HTTPS, or localhost.')
    try {
      this.#connection ??= connect(forget)
      const transaction = (await this.#connection).transaction(name, mode)
      const [result] = await Promise.all([request(transaction.objectStore(name)), transaction.done])
      return result
    } catch (cause) {
      const kind = (cause as Error | null)?.name
      if (kind !== 'QuotaExceededError') forget()
      if (kind === 'VersionError') throw new Error(NEWER_VERSION, { cause })
      return rethrowStorageError(cause)
    }
  }
}
