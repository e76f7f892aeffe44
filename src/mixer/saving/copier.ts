import { signal } from '@preact/signals-core'
import { proxy } from 'comlink'
import { fingerprint } from '../../media/inspect/fingerprint.ts'
import type { StoredAudio } from '../../media/pcm-layout.ts'
import type { CopyWorker } from '../../media/store/copy.worker.ts'
import { WorkerPool } from '../../media/workers/worker-pool.ts'
import type { Imported } from '../audio-pool.ts'
import { reasonOf } from '../problems.ts'
import type { AudioShelf, Shelved } from './audio-shelf.ts'
import type { Database } from './database.ts'
import { copyingLock, decodedName } from './layout.ts'

interface CopierEvents {
  /** These hold the same bytes as the entry's own, and outlast them. */
  onCopy(imported: Imported, file: Blob, audio: StoredAudio): void
  /** A file has been kept or has failed, or there is nothing more to do. */
  onStep(): void
}

/** A large copy waits this long to begin, so that the first sound and the first drawing have the disk. */
const HEAD_START_MS = 1000
const LARGE_BYTES = 32 * 2 ** 20

function startWorker(): Worker {
  return new Worker(new URL('../../media/store/copy.worker.ts', import.meta.url), { type: 'module' })
}

/** Copies files to the shelf, one at a time: first every original, then what was decoded from them. */
export class Copier {
  /** Of the originals, from 0 to 1, while there are any to copy. */
  readonly progress = signal<number | undefined>(undefined)
  readonly #database: Database
  readonly #shelf: AudioShelf
  readonly #events: CopierEvents
  readonly #workers = new WorkerPool<CopyWorker>(1, startWorker)
  #wanted: ReadonlyMap<Imported, string> = new Map()
  #failures = new WeakMap<Imported, string>()
  readonly #decodedTried = new WeakSet<Imported>()
  #job: { imported: Imported; cancel: AbortController } | undefined
  #doneBytes = 0

  constructor(database: Database, shelf: AudioShelf, events: CopierEvents) {
    this.#database = database
    this.#shelf = shelf
    this.#events = events
  }

  get busy(): boolean {
    return this.#job !== undefined
  }

  /** Whether it is still to be copied. One that is arriving is not, until it is whole. */
  awaits(imported: Imported): boolean {
    return !imported.arriving && !this.#shelf.keyOf(imported.file) && !this.#failures.has(imported)
  }

  failureOf(imported: Imported): string | undefined {
    return this.#failures.get(imported)
  }

  /** Takes all that should be on the shelf, with its names. A copy of anything else is given up. */
  want(files: ReadonlyMap<Imported, string>): void {
    this.#wanted = files
    if (this.#job && !files.has(this.#job.imported)) this.#job.cancel.abort()
    if (!this.#job) void this.#work(HEAD_START_MS)
    else if (this.progress.peek() === undefined) this.#report(0)
  }

  retry(): void {
    this.#failures = new WeakMap()
    this.want(this.#wanted)
  }

  equal(one: Blob, other: Blob, signal: AbortSignal, onProgress = (_: number): void => {}): Promise<boolean> {
    return this.#workers.runWithRetry((worker) => worker.equal(one, other, proxy(onProgress)), signal)
  }

  async #work(waitMs = 0): Promise<void> {
    const all = [...this.#wanted.keys()]
    const original = all.find((each) => this.awaits(each))
    const imported =
      original ??
      all.find(
        (each) =>
          !each.arriving &&
          each.audio.blob !== each.file &&
          !this.#decodedTried.has(each) &&
          !this.failureOf(each),
      )
    this.#report(0)
    if (!imported) return
    const cancel = new AbortController()
    this.#job = { imported, cancel }
    try {
      if (waitMs && imported.file.size > LARGE_BYTES) await new Promise((go) => setTimeout(go, waitMs))
      await (original ? this.#keep(imported, cancel.signal) : this.#keepDecoded(imported, cancel.signal))
    } catch (error) {
      // A decoded copy only saves time.
      if (original && !cancel.signal.aborted) this.#failures.set(imported, reasonOf(error))
    }
    if (original) this.#doneBytes += imported.file.size
    this.#job = undefined
    void this.#work()
    this.#events.onStep()
  }

  #report(jobBytes: number): void {
    const left = [...this.#wanted.keys()].filter((each) => this.awaits(each))
    const total = left.reduce((sum, { file }) => sum + file.size, this.#doneBytes)
    if (!left.length) this.#doneBytes = 0
    this.progress.value = left.length ? Math.min(1, (this.#doneBytes + jobBytes) / total) : undefined
  }

  async #keep(imported: Imported, signal: AbortSignal): Promise<void> {
    const { file, audio } = imported
    const name = (file as File).name ?? this.#wanted.get(imported)!
    const onProgress = (fraction: number): void => this.#report(fraction * file.size)
    // A slice has no date, so the same audio is found whenever it was made.
    const print = await fingerprint(file.slice())
    const kept = await navigator.locks.request(copyingLock(print), { signal }, async () => {
      for (const { key } of (await this.#database.allAudio()).filter((each) => each.fingerprint === print)) {
        const twin = await this.#shelf.read(key, name)
        if (twin && (await this.equal(file, twin.file, signal, onProgress))) return twin
      }
      const key = crypto.randomUUID()
      const lastModified = (file as File).lastModified ?? Date.now()
      await this.#write(file, key, signal, onProgress)
      await this.#database.putAudio({ key, lastModified, fingerprint: print })
      return this.#shelf.read(key, name)
    })
    if (!kept) throw new Error("The browser's storage was cleared.")
    this.#events.onCopy(imported, kept.file, audio.blob === file ? { ...audio, blob: kept.file } : audio)
  }

  async #keepDecoded(imported: Imported, signal: AbortSignal): Promise<void> {
    this.#decodedTried.add(imported)
    const { file, audio } = imported
    const key = this.#shelf.keyOf(file)!
    const read = (): Promise<Shelved | undefined> => this.#shelf.read(key, key)
    const kept = await navigator.locks.request(copyingLock(key), { signal }, async () => {
      const before = await read()
      if (!before || before.decoded) return before
      await this.#write(audio.blob, decodedName(key), signal, () => {})
      await this.#database.putAudio({ ...before.record, decoded: audio.layout })
      return read()
    })
    // One that another mix made may be at another rate.
    if (kept?.decoded && JSON.stringify(kept.decoded.layout) === JSON.stringify(audio.layout))
      this.#events.onCopy(imported, file, { ...audio, blob: kept.decoded.blob })
  }

  async #write(
    blob: Blob,
    name: string,
    signal: AbortSignal,
    onProgress: (fraction: number) => void,
  ): Promise<void> {
    try {
      const path = await this.#shelf.create(name)
      await this.#workers.runWithRetry((worker) => worker.copy(blob, path, proxy(onProgress)), signal)
    } catch (error) {
      await this.#shelf.remove(name)
      throw error
    }
  }
}
