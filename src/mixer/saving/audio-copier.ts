import { signal } from '@preact/signals-core'
import { proxy } from 'comlink'
import { fingerprint } from '../../media/inspect/fingerprint.ts'
import type { StoredAudio } from '../../media/pcm-layout.ts'
import type { CopyWorker } from '../../media/store/copy.worker.ts'
import { WorkerPool } from '../../media/workers/worker-pool.ts'
import type { ImportedAudio } from '../audio-pool.ts'
import { reasonOf } from '../problems.ts'
import type { AudioStorage, SavedFile } from './audio-storage.ts'
import type { Database } from './database.ts'
import { copyingLock, decodedName } from './storage-schema.ts'

interface CopierEvents {
  /** Called with saved copies of an entry's file and audio, which outlive the temporary originals. */
  onCopy(imported: ImportedAudio, file: Blob, audio: StoredAudio): void
  /** Called after each copy, whether it succeeded or failed. */
  onStep(): void
}

/**
 * A large copy is delayed by this much, so that it does not compete for the disk with the first playback and waveforms.
 */
const LARGE_COPY_DELAY_MS = 1000
const LARGE_BYTES = 32 * 2 ** 20

/**
 * Whether a saved file's decoded copy is not what the file gives now, as when an earlier version left out a gap or a
 * track. The mixes that were cut to that copy keep it, and no new mix may share it.
 */
function decodesDifferently({ decoded }: SavedFile, { layout }: StoredAudio): boolean {
  const saved = decoded?.layout
  return (
    saved?.sampleRate === layout.sampleRate &&
    (saved.frames !== layout.frames || saved.channels !== layout.channels)
  )
}

function startWorker(): Worker {
  return new Worker(new URL('../../media/store/copy.worker.ts', import.meta.url), { type: 'module' })
}

/** Copies imported files to `AudioStorage`, one at a time: first all the originals, then their decoded PCM. */
export class AudioCopier {
  /** Progress in copying the original files, from 0 to 1. Undefined when there are none to copy. */
  readonly progress = signal<number | undefined>(undefined)
  readonly #database: Database
  readonly #audioStorage: AudioStorage
  readonly #events: CopierEvents
  readonly #workers = new WorkerPool<CopyWorker>(1, startWorker)
  #files: ReadonlyMap<ImportedAudio, string> = new Map()
  #failures = new WeakMap<ImportedAudio, string>()
  readonly #decodedTried = new WeakSet<ImportedAudio>()
  #job: { imported: ImportedAudio; cancel: AbortController } | undefined
  #doneBytes = 0

  constructor(database: Database, audioStorage: AudioStorage, events: CopierEvents) {
    this.#database = database
    this.#audioStorage = audioStorage
    this.#events = events
  }

  get busy(): boolean {
    return this.#job !== undefined
  }

  /** Whether the file is waiting to be copied. False while it is downloading, and after a failed copy. */
  isPending(imported: ImportedAudio): boolean {
    return !imported.downloading && !this.#audioStorage.keyOf(imported.file) && !this.#failures.has(imported)
  }

  failureOf(imported: ImportedAudio): string | undefined {
    return this.#failures.get(imported)
  }

  /** Sets the files that should be saved, with their names. A running copy of any other file is cancelled. */
  setFiles(files: ReadonlyMap<ImportedAudio, string>): void {
    this.#files = files
    if (this.#job && !files.has(this.#job.imported)) this.#job.cancel.abort()
    if (!this.#job) void this.#copyNext(LARGE_COPY_DELAY_MS)
    else if (this.progress.peek() === undefined) this.#updateProgress(0)
  }

  retry(): void {
    this.#failures = new WeakMap()
    this.setFiles(this.#files)
  }

  equal(one: Blob, other: Blob, signal: AbortSignal, onProgress = (_: number): void => {}): Promise<boolean> {
    return this.#workers.runWithRetry((worker) => worker.equal(one, other, proxy(onProgress)), signal)
  }

  async #copyNext(waitMs = 0): Promise<void> {
    const all = [...this.#files.keys()]
    const original = all.find((each) => this.isPending(each))
    const imported =
      original ??
      all.find(
        (each) =>
          !each.downloading &&
          each.audio.blob !== each.file &&
          !this.#decodedTried.has(each) &&
          !this.failureOf(each),
      )
    this.#updateProgress(0)
    if (!imported) return
    const cancel = new AbortController()
    this.#job = { imported, cancel }
    try {
      if (waitMs && imported.file.size > LARGE_BYTES) await new Promise((go) => setTimeout(go, waitMs))
      await (original
        ? this.#copyOriginal(imported, cancel.signal)
        : this.#copyDecoded(imported, cancel.signal))
    } catch (error) {
      // Decoded PCM is only a cache, so failing to copy it is not reported.
      if (original && !cancel.signal.aborted) this.#failures.set(imported, reasonOf(error))
    }
    if (original) this.#doneBytes += imported.file.size
    this.#job = undefined
    void this.#copyNext()
    this.#events.onStep()
  }

  #updateProgress(jobBytes: number): void {
    const left = [...this.#files.keys()].filter((each) => this.isPending(each))
    const total = left.reduce((sum, { file }) => sum + file.size, this.#doneBytes)
    if (!left.length) this.#doneBytes = 0
    this.progress.value = left.length ? Math.min(1, (this.#doneBytes + jobBytes) / total) : undefined
  }

  async #copyOriginal(imported: ImportedAudio, signal: AbortSignal): Promise<void> {
    const { file, audio } = imported
    const name = (file as File).name ?? this.#files.get(imported)!
    const onProgress = (fraction: number): void => this.#updateProgress(fraction * file.size)
    // A slice has no `lastModified`, so identical files get the same fingerprint whatever their dates.
    const digest = await fingerprint(file.slice())
    const copy = await navigator.locks.request(copyingLock(digest), { signal }, async () => {
      for (const { key } of (await this.#database.allAudio()).filter((each) => each.fingerprint === digest)) {
        const match = await this.#audioStorage.read(key, name)
        if (
          match &&
          !decodesDifferently(match, audio) &&
          (await this.equal(file, match.file, signal, onProgress))
        )
          return match
      }
      const key = crypto.randomUUID()
      const lastModified = (file as File).lastModified ?? Date.now()
      await this.#write(file, key, signal, onProgress)
      await this.#database.putAudio({ key, lastModified, fingerprint: digest })
      return this.#audioStorage.read(key, name)
    })
    if (!copy) throw new Error("The browser's storage was cleared.")
    const copiedAudio = { ...audio, blob: copy.file, privateFile: copy.privateFile }
    this.#events.onCopy(imported, copy.file, audio.blob === file ? copiedAudio : audio)
  }

  async #copyDecoded(imported: ImportedAudio, signal: AbortSignal): Promise<void> {
    this.#decodedTried.add(imported)
    const { file, audio } = imported
    const key = this.#audioStorage.keyOf(file)!
    const read = (): Promise<SavedFile | undefined> => this.#audioStorage.read(key, key)
    const copy = await navigator.locks.request(copyingLock(key), { signal }, async () => {
      const before = await read()
      if (!before || before.decoded) return before
      await this.#write(audio.blob, decodedName(key), signal, () => {})
      await this.#database.putAudio({ ...before.record, decoded: audio.layout })
      return read()
    })
    // A decoded copy saved by another mix may have a different sample rate.
    if (copy?.decoded && JSON.stringify(copy.decoded.layout) === JSON.stringify(audio.layout))
      this.#events.onCopy(imported, file, copy.decoded)
  }

  async #write(
    blob: Blob,
    name: string,
    signal: AbortSignal,
    onProgress: (fraction: number) => void,
  ): Promise<void> {
    try {
      const path = await this.#audioStorage.create(name)
      await this.#workers.runWithRetry((worker) => worker.copy(blob, path, proxy(onProgress)), signal)
    } catch (error) {
      await this.#audioStorage.remove(name)
      throw error
    }
  }
}
