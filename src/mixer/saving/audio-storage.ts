import { rawAsWav } from '../../media/live/raw-take.ts'
import { frameBytes, type PrivateFile, type StoredAudio } from '../../media/pcm-layout.ts'
import { holdLock } from '../../media/store/locks.ts'
import { rethrowStorageError } from '../../media/store/storage-failure.ts'
import { removeWhenUnlocked } from '../../media/store/temp-folder.ts'
import type { Database } from './database.ts'
import { AUDIO_FOLDER, audioLock, decodedName, keyOfName, keysOf, type SavedAudio } from './storage-schema.ts'

/** An audio file read from storage, with its database record and any decoded copy. */
export interface SavedFile {
  readonly record: SavedAudio
  readonly file: File
  readonly privateFile: PrivateFile
  readonly decoded?: StoredAudio
  /** The length, if the file is a recorded take. */
  readonly frames?: number
}

async function openFolder(): Promise<FileSystemDirectoryHandle> {
  try {
    return await (await navigator.storage.getDirectory()).getDirectoryHandle(AUDIO_FOLDER, { create: true })
  } catch (cause) {
    return rethrowStorageError(cause)
  }
}

async function readFile(name: string): Promise<File | undefined> {
  try {
    return await (await (await openFolder()).getFileHandle(name)).getFile()
  } catch {
    return undefined
  }
}

async function fileNames(): Promise<string[]> {
  const names: string[] = []
  const folder = await openFolder().catch(() => undefined)
  for await (const name of folder?.keys() ?? []) names.push(name)
  return names
}

/**
 * Saved audio files in the origin-private file system, shared by all mixes and tabs. A file is deleted when no saved
 * mix refers to it and no tab has its lock.
 */
export class AudioStorage {
  readonly #database: Database
  readonly #locks = new Map<string, Promise<(() => void) | undefined>>()
  readonly #keys = new WeakMap<Blob, string>()

  constructor(database: Database) {
    this.#database = database
  }

  /** The file's storage key. Undefined unless the file is saved and this tab has its lock. */
  keyOf(file: Blob): string | undefined {
    const key = this.#keys.get(file)
    return key && this.#locks.has(key) ? key : undefined
  }

  register(file: Blob, key: string): void {
    this.#keys.set(file, key)
  }

  /** Creates and locks an empty file. Returns its path, for a worker to write to. */
  async create(name: string): Promise<string[]> {
    await this.#lock(keyOfName(name))
    const folder = await openFolder()
    await folder.getFileHandle(name, { create: true }).catch(rethrowStorageError)
    return [AUDIO_FOLDER, name]
  }

  async remove(name: string): Promise<void> {
    await openFolder().then(
      (folder) => removeWhenUnlocked(folder, name),
      () => undefined,
    )
  }

  /** Locks a saved file, and returns it as a File called `name`. Undefined if it no longer exists. */
  async read(key: string, name: string): Promise<SavedFile | undefined> {
    await this.#lock(key)
    const [record, bytes] = await Promise.all([this.#database.audio(key), readFile(key)])
    if (!record || !bytes) return undefined
    const { raw, decoded: layout, lastModified } = record
    const take = raw && rawAsWav(bytes, raw)
    const file = new File([take?.blob ?? bytes], name, { lastModified })
    this.register(file, key)
    const blob = layout && (await readFile(decodedName(key)))
    const isComplete = blob && blob.size >= layout.dataOffset + layout.frames * frameBytes(layout)
    const locate = (stored: string, blobOffset = 0): PrivateFile => ({
      path: [AUDIO_FOLDER, stored],
      blobOffset,
    })
    return {
      record,
      file,
      privateFile: locate(key, take?.headerBytes),
      frames: take?.frames,
      decoded: isComplete ? { blob, layout, privateFile: locate(decodedName(key)) } : undefined,
    }
  }

  /** Releases the locks on all other files. Returns whether there were any. */
  retainOnly(keys: ReadonlySet<string | undefined>): boolean {
    const others = [...this.#locks].filter(([key]) => !keys.has(key))
    for (const [key, lock] of others) {
      this.#locks.delete(key)
      void lock.then((unlock) => unlock?.())
    }
    return others.length > 0
  }

  /** Deletes unused files, including those left by interrupted writes. Returns whether it deleted any. */
  async removeUnused(): Promise<boolean> {
    const referencedKeys = async (): Promise<Set<string>> =>
      new Set((await this.#database.mixes()).flatMap(keysOf))
    const used = await referencedKeys()
    const [names, records] = await Promise.all([fileNames(), this.#database.allAudio()])
    const keys = new Set([...names.map(keyOfName), ...records.map(({ key }) => key)])
    const unused = [...keys].filter((key) => !used.has(key))
    const unlocks = await Promise.all(unused.map((key) => holdLock(audioLock(key), { ifAvailable: true })))
    try {
      if (!unlocks.some(Boolean)) return false
      // Check again: since the first check, another tab may have saved a mix that uses one of these files, and closed.
      const usedNow = await referencedKeys()
      const free = unused.filter((key, index) => unlocks[index] && !usedNow.has(key))
      for (const key of free) {
        // Delete the files first, because when storage is full, even an IndexedDB delete may need free space.
        await Promise.all([this.remove(key), this.remove(decodedName(key))])
        await this.#database.deleteAudio(key)
      }
      return free.length > 0
    } finally {
      for (const unlock of unlocks) unlock?.()
    }
  }

  /** The size in bytes of each saved file, including its decoded copy. */
  async sizes(): Promise<Map<string, number>> {
    const names = await fileNames()
    const files = await Promise.all(names.map(readFile))
    const sizes = new Map<string, number>()
    for (const [index, key] of names.map(keyOfName).entries())
      sizes.set(key, (sizes.get(key) ?? 0) + (files[index]?.size ?? 0))
    return sizes
  }

  async #lock(key: string): Promise<void> {
    if (!this.#locks.has(key)) this.#locks.set(key, holdLock(audioLock(key), { mode: 'shared' }))
    await this.#locks.get(key)
  }
}
