import { holdLock } from '../../media/store/locks.ts'
import { writeMix } from '../../mix/file/mix-file.ts'
import { type Mix, sourcesOf } from '../../mix/mix.ts'
import type { ImportedAudio } from '../audio-pool.ts'
import { reasonOf } from '../problems.ts'
import type { AudioStorage } from './audio-storage.ts'
import type { Database } from './database.ts'
import { mixLock, type SavedMix, type SavedTake } from './storage-schema.ts'

const THROTTLE_MS = 250
const RETRY_MS = 3000

export interface SaveContext {
  readonly database: Database
  readonly audioStorage: AudioStorage
  readonly place: string
  /** Called when a mix's save state or lock changes. */
  onChange(): void
  /** Called when a change has to be saved as a copy, because another tab owns the original mix. */
  onFork(open: OpenMix): void
}

/**
 * Saves one mix from one tab. It lives from when the mix is opened until its last write, which may be after it is
 * closed.
 */
export class OpenMix {
  id: string = crypto.randomUUID()
  mix: Mix
  audio: ReadonlyMap<string, ImportedAudio> = new Map()
  takes: readonly SavedTake[] = []
  source: string | undefined
  /** The database record, as last read or written. */
  saved: SavedMix | undefined
  /** Why the last write failed. */
  failure: string | undefined
  readonly #context: SaveContext
  #unlock: (() => void) | undefined
  #dirty = false
  #ended = false
  #writing: Promise<void> | undefined
  #next: Promise<void> | undefined
  #timer: ReturnType<typeof setTimeout> | undefined

  constructor(context: SaveContext, mix: Mix) {
    this.#context = context
    this.mix = mix
  }

  get owned(): boolean {
    return this.#unlock !== undefined
  }

  get unsaved(): boolean {
    return this.#dirty || this.#writing !== undefined
  }

  /** Whether it is in the list of saved mixes, or is about to be written there. */
  get listed(): boolean {
    return this.unsaved || this.saved !== undefined
  }

  /** Requests the exclusive lock that allows this tab to write the mix. Returns whether it has the lock. */
  async lock(options: LockOptions): Promise<boolean> {
    this.#unlock ??= await holdLock(mixLock(this.id), options, () => {
      this.#unlock = undefined
      this.#context.onChange()
    })
    return this.owned
  }

  /** Schedules a save. The first change is written at once, and later ones are throttled. */
  markDirty(): void {
    this.#dirty = true
    // A hidden tab's timers may be a minute late.
    if (this.#timer === undefined || document.hidden) void this.flush()
  }

  /** Settles when all changes so far are written, or have failed to be. */
  flush(): Promise<void> {
    if (this.#writing) {
      this.#next ??= this.#writing.then(() => {
        this.#next = undefined
        return this.flush()
      })
      return this.#next
    }
    if (!this.#dirty || this.#ended) return Promise.resolve()
    clearTimeout(this.#timer)
    this.#dirty = false
    this.#timer = setTimeout(() => this.#resume(), THROTTLE_MS)
    this.#writing = this.#attempt()
    return this.#writing
  }

  /** Called on `pagehide`, to save synchronously whatever has not been written. */
  saveOnUnload(): void {
    if (!this.unsaved || this.#ended) return
    const record = this.#record()
    const shared = this.saved && !this.owned
    this.#context.database.saveOnUnload(shared ? { ...record, id: crypto.randomUUID() } : record)
    void this.flush()
  }

  /** Stops saving, and releases the lock after any write in progress. */
  async end(): Promise<void> {
    this.#ended = true
    clearTimeout(this.#timer)
    await this.#writing
    this.#unlock?.()
    this.#unlock = undefined
  }

  #resume(): void {
    this.#timer = undefined
    void this.flush()
  }

  async #attempt(): Promise<void> {
    try {
      await this.#write()
      this.failure = undefined
    } catch (error) {
      this.failure = reasonOf(error)
      this.#dirty = true
      clearTimeout(this.#timer)
      this.#timer = setTimeout(() => this.#resume(), RETRY_MS)
    }
    this.#writing = undefined
    this.#context.onChange()
  }

  async #write(): Promise<void> {
    const { database } = this.#context
    const knownAt = this.saved?.savedAt ?? 0
    const current =
      this.owned ||
      (((await database.mix(this.id))?.savedAt ?? 0) <= knownAt && (await this.lock({ ifAvailable: true })))
    const record = this.#record()
    if (current && (await database.putMix(record, knownAt))) {
      this.saved = record
      return
    }
    this.#unlock?.()
    this.#unlock = undefined
    this.id = crypto.randomUUID()
    this.#context.onFork(this)
    await this.#write()
  }

  #record(): SavedMix {
    const { id, mix, source, takes, saved } = this
    const { audioStorage, place } = this.#context
    // Keep the keys of files that failed to open, because they may open next time.
    const earlier = new Map(Object.entries(saved?.audio ?? {}))
    const audio = sourcesOf(mix).flatMap((src) => {
      const file = this.audio.get(src)?.file
      const key = (file && audioStorage.keyOf(file)) ?? earlier.get(src)
      return key ? [[src, key]] : []
    })
    const savedAt = Math.max(Date.now(), (saved?.savedAt ?? 0) + 1)
    return { id, savedAt, place, source, mix: writeMix(mix), audio: Object.fromEntries(audio), takes }
  }
}
