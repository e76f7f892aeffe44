import { type ReadonlySignal, type Signal, signal } from '@preact/signals-core'
import { fingerprint } from '../media/fingerprint.ts'
import type { Arrival, Watch } from '../media/intake/arrival.ts'
import type { MediaLibrary } from '../media/media-library.ts'
import type { AudioFormat } from '../media/pcm-layout.ts'
import { rateForFile } from '../mix/plan.ts'
import type { Imported } from './audio-pool.ts'
import { download } from './download.ts'
import { type Problem, reasonOf } from './problems.ts'

/** One file on its way in. */
export interface ImportJob {
  readonly name: string
  readonly progress: ReadonlySignal<number>
  /** It is on its way out instead. */
  readonly saving?: boolean
  cancel(): void
}

export interface ImportRequest {
  readonly name: string
  readonly from: Blob | URL | Arrival<Blob>
  /** Audio made from it earlier, which serves again if the rate is the same. */
  readonly earlier?: Imported
}

interface Task extends ImportJob {
  readonly request: ImportRequest
  readonly progress: Signal<number>
  readonly signal: AbortSignal
  file?: Promise<Blob>
  format?: Promise<AudioFormat | undefined>
  imported?: Imported
  problem?: Problem
}

/** The share of a file's progress that downloading or unpacking it takes. */
const FETCH_SHARE = 0.5

async function unpack(arrival: Arrival<Blob>, watch: Watch): Promise<Blob> {
  const blob = await arrival.open(watch)
  // A zip entry has no date of its own to tell it from another of its size, but its checksum does that better.
  return arrival.checksum === undefined
    ? blob
    : new File([blob], arrival.inner!, { lastModified: arrival.checksum })
}

/** Brings in several files at once. One that fails or is cancelled does not hold up the rest. */
export class ImportBatch {
  readonly #library: MediaLibrary
  readonly #tasks: readonly Task[]
  /** Entries are unpacked one at a time. */
  #lastUnpacking: Promise<unknown> = Promise.resolve()

  constructor(library: MediaLibrary, requests: readonly ImportRequest[], stop: AbortSignal) {
    this.#library = library
    this.#tasks = requests.map((request) => {
      const own = new AbortController()
      const either = AbortSignal.any([stop, own.signal])
      const progress = signal(0)
      const cancel = (): void => {
        own.abort()
        progress.value = 1
      }
      return { name: request.name, request, progress, signal: either, cancel }
    })
    for (const task of this.#tasks) if (task.request.from instanceof URL) this.#fileOf(task).catch(() => {})
  }

  get jobs(): readonly ImportJob[] {
    return this.#tasks
  }

  get problems(): Problem[] {
    return this.#tasks.flatMap(({ problem }) => problem ?? [])
  }

  /** What was wrong with files that came in all the same. */
  get warnings(): Problem[] {
    return this.#tasks.flatMap(({ name, imported }) =>
      (imported?.audio.layout.notes?.warnings ?? []).map((reason) => ({ name, reason })),
    )
  }

  /** The rate that the first readable file gives a new mix. */
  async firstRate(): Promise<number | undefined> {
    for (const task of this.#tasks) {
      const format = await this.#formatOf(task)
      if (format) return rateForFile(format.sampleRate)
    }
    return undefined
  }

  /** What the header of each request says, in order, where it can be read. */
  formats(): Promise<(AudioFormat | undefined)[]> {
    return Promise.all(this.#tasks.map((task) => this.#formatOf(task)))
  }

  /** May be called again with another rate. */
  async convert(sampleRate: number): Promise<void> {
    await Promise.all(this.#tasks.map((task) => this.#convert(task, sampleRate)))
  }

  /** The audio of each request, in order, where it succeeded. What was cancelled is released. */
  take(): (Imported | undefined)[] {
    for (const task of this.#tasks) if (task.signal.aborted) this.#discard(task)
    return this.#tasks.map(({ imported }) => imported)
  }

  #fileOf(task: Task): Promise<Blob> {
    const { request, signal, progress } = task
    const { from } = request
    const onProgress = (fraction: number): void => {
      if (!signal.aborted) progress.value = (Math.floor(100 * fraction) / 100) * FETCH_SHARE
    }
    if (task.file) return task.file
    if (from instanceof Blob) task.file = Promise.resolve(from)
    else if (from instanceof URL) task.file = download(from, { signal, onProgress })
    else {
      task.file = this.#lastUnpacking.then(() => unpack(from, { signal, onProgress }))
      this.#lastUnpacking = task.file.catch(() => {})
    }
    return task.file
  }

  async #formatOf(task: Task): Promise<AudioFormat | undefined> {
    if (task.signal.aborted) return undefined
    task.format ??= this.#fileOf(task)
      .then((file) => this.#library.probe(file))
      .catch(() => undefined)
    const format = await task.format
    return task.signal.aborted ? undefined : format
  }

  async #convert(task: Task, sampleRate: number): Promise<void> {
    const { earlier, name } = task.request
    this.#discard(task)
    try {
      task.signal.throwIfAborted()
      const file = await this.#fileOf(task)
      const done = Math.min(task.progress.peek(), FETCH_SHARE)
      const onProgress = (fraction: number): void => {
        if (!task.signal.aborted) task.progress.value = done + fraction * (1 - done)
      }
      if (earlier?.audio.layout.sampleRate === sampleRate) task.imported = earlier
      else {
        const audio = await this.#library.import(file, { sampleRate, signal: task.signal, onProgress })
        task.imported = {
          file,
          audio,
          fingerprint: await fingerprint(file).catch(() => String(Math.random())),
        }
      }
    } catch (error) {
      if (!task.signal.aborted) task.problem = { name, reason: reasonOf(error) }
    }
    task.progress.value = 1
  }

  #discard(task: Task): void {
    if (task.imported && task.imported !== task.request.earlier)
      void this.#library.release(task.imported.audio)
    task.imported = undefined
  }
}
