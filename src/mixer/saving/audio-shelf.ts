import { rawAsWav } from '../../media/live/raw-take.ts'
import { frameBytes, type StoredAudio } from '../../media/pcm-layout.ts'
import { holdLock } from '../../media/store/locks.ts'
import { rethrowStorageError } from '../../media/store/storage-failure.ts'
import { removeWhenUnlocked } from '../../media/store/temp-folder.ts'
import type { Database } from './database.ts'
import { AUDIO_FOLDER, audioLock, decodedName, keyOfName, keysOf, type SavedAudio } from './layout.ts'

/** A file from the shelf. */
export interface Shelved {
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
export class AudioShelf {
  readonly #database: Database
  readonly #holds = new Map<string, Promise<(() => void) | undefined>>()
  readonly #keys = new WeakMap<Blob, string>()

  constructor(database: Database) {
    this.#database = database
  }

  /** Undefined unless the file is on the shelf, and held. */
  keyOf(file: Blob): string | undefined {
    const key = this.#keys.get(file)
    return key && this.#holds.has(key) ? key : undefined
  }

  label(file: Blob, key: string): void {
    this.#keys.set(file, key)
  }

  /** Makes an empty file, and holds it. Returns its path, for a worker to write. */
  async create(name: string): Promise<string[]> {
    await this.#hold(keyOfName(name))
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
  async read(key: string, name: string): Promise<Shelved | undefined> {
    await this.#hold(key)
    const [record, bytes] = await Promise.all([this.#database.audio(key), readFile(key)])
    if (!record || !bytes) return undefined
    const { raw, decoded: layout, lastModified } = record
    const take = raw && rawAsWav(bytes, raw)
    const file = new File([take?.blob ?? bytes], name, { lastModified })
    this.label(file, key)
    const blob = layout && (await readFile(decodedName(key)))
    const whole = blob && blob.size >= layout.dataOffset + layout.frames * frameBytes(layout)
    return { record, file, frames: take?.frames, decoded: whole ? { blob, layout } : undefined }
  }

  /** Lets go of all other files. Returns whether there were any. */
  holdOnly(keys: ReadonlySet<string | undefined>): boolean {
    const others = [...this.#holds].filter(([key]) => !keys.has(key))
    for (const [key, hold] of others) {
      this.#holds.delete(key)
      void hold.then((unlock) => unlock?.())
    }
    return others.length > 0
  }

  /** Removes what nobody uses, and what a write that was cut off left behind. Returns whether there was any. */
  async reclaim(): Promise<boolean> {
    const named = async (): Promise<Set<string>> => new Set((await this.#database.mixes()).flatMap(keysOf))
    const used = await named()
    const [names, records] = await Promise.all([fileNames(), this.#database.allAudio()])
    const keys = new Set([...names.map(keyOfName), ...records.map(({ key }) => key)])
    const unused = [...keys].filter((key) => !used.has(key))
    const unlocks = await Promise.all(unused.map((key) => holdLock(audioLock(key), { ifAvailable: true })))
    try {
      if (!unlocks.some(Boolean)) return false
      // A tab may have saved a mix that names one, and closed, since the first look.
      const usedNow = await named()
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

  async #hold(key: string): Promise<void> {
    if (!this.#holds.has(key)) this.#holds.set(key, holdLock(audioLock(key), { mode: 'shared' }))
    await this.#holds.get(key)
  }
}
