import { rawAsWav } from '../../media/live/raw-take.ts'
import { frameBytes, type StoredAudio } from '../../media/pcm-layout.ts'
import { holdLock } from '../../media/store/locks.ts'
import { rethrowStorageError } from '../../media/store/storage-failure.ts'
import { removeWhenUnlocked } from '../../media/store/temp-folder.ts'
import type { Database } from './database.ts'
import { AUDIO_FOLDER, audioLock, decodedName, keyOfName, keysOf, type SavedAudio } from './storage-schema.ts'

/** A file from the shelf. */
export interface SavedFile {
  readonly record: SavedAudio
  readonly file: File
  readonly decoded?: StoredAudio
  /** Of a take. */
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

/** The audio files that all mixes and tabs share. One goes when no mix names it and no tab holds it. */
export class AudioStorage {
  readonly #database: Database
  readonly #locks = new Map<string, Promise<(() => void) | undefined>>()
  readonly #keys = new WeakMap<Blob, string>()

  constructor(database: Database) {
    this.#database = database
  }

  /** Undefined unless the file is on the shelf, and held. */
  keyOf(file: Blob): string | undefined {
    const key = this.#keys.get(file)
    return key && this.#locks.has(key) ? key : undefined
  }

  register(file: Blob, key: string): void {
    this.#keys.set(file, key)
  }

  /** Makes an empty file, and holds it. Returns its path, for a worker to write. */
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

  /** Holds a file, and gives it under a name; or gives nothing, if it is gone. */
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
    return { record, file, frames: take?.frames, decoded: isComplete ? { blob, layout } : undefined }
  }

  /** Lets go of all other files. Returns whether there were any. */
  retainOnly(keys: ReadonlySet<string | undefined>): boolean {
    const others = [...this.#locks].filter(([key]) => !keys.has(key))
    for (const [key, lock] of others) {
      this.#locks.delete(key)
      void lock.then((unlock) => unlock?.())
    }
    return others.length > 0
  }

  /** Removes what nobody uses, and what a write that was cut off left behind. Returns whether there was any. */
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
      // A tab may have saved a mix that names one, and closed, since the first look.
      const usedNow = await referencedKeys()
      const free = unused.filter((key, index) => unlocks[index] && !usedNow.has(key))
      for (const key of free) {
        // The files first: a full database may need their room even to delete.
        await Promise.all([this.remove(key), this.remove(decodedName(key))])
        await this.#database.deleteAudio(key)
      }
      return free.length > 0
    } finally {
      for (const unlock of unlocks) unlock?.()
    }
  }

  /** The bytes that each key takes, with its decoded copy. */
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
