import { type ReadonlySignal, type Signal, signal } from '@preact/signals-core'
import { fingerprint } from '../media/fingerprint.ts'
import type { MediaLibrary } from '../media/media-library.ts'
import { rateForFile } from '../mix/plan.ts'
import type { Imported } from './audio-pool.ts'
import { download } from './download.ts'
import { type Problem, reasonOf } from './problems.ts'

/** One file on its way in. */
export interface ImportJob {
  readonly name: string
  readonly progress: ReadonlySignal<number>
  cancel(): void
}

export interface ImportRequest {
  readonly name: string
  readonly from: Blob | URL
  /** Audio made from it earlier, which serves again if the rate is the same. */
  readonly earlier?: Imported
}

interface Task extends ImportJob {
  readonly request: ImportRequest
  readonly progress: Signal<number>
  readonly signal: AbortSignal
  readonly file: Promise<Blob>
  imported?: Imported
  problem?: Problem
}

/** The share of a URL's progress that its download takes. */
const DOWNLOAD_SHARE = 0.5

/** Brings in several files at once. One that fails or is cancelled does not hold up the rest. */
export class ImportBatch {
  readonly #library: MediaLibrary
  readonly #tasks: readonly Task[]

  constructor(library: MediaLibrary, requests: readonly ImportRequest[], stop: AbortSignal) {
    this.#library = library
    this.#tasks = requests.map((request) => {
      const { name, from } = request
      const own = new AbortController()
      const either = AbortSignal.any([stop, own.signal])
      const progress = signal(0)
      const onProgress = (fraction: number): void => {
        progress.value = fraction * DOWNLOAD_SHARE
      }
      const file =
        from instanceof URL ? download(from, { signal: either, onProgress }) : Promise.resolve(from)
      file.catch(() => {})
      const cancel = (): void => {
        own.abort()
        progress.value = 1
      }
      return { name, request, progress, signal: either, file, cancel }
    })
  }

  get jobs(): readonly ImportJob[] {
    return this.#tasks
  }

  get problems(): Problem[] {
    return this.#tasks.flatMap(({ problem }) => problem ?? [])
  }

  /** The rate that the first readable file gives a new mix. */
  async firstRate(): Promise<number | undefined> {
    for (const task of this.#tasks) {
      const format = await task.file.then((file) => this.#library.probe(file)).catch(() => undefined)
      if (format && !task.signal.aborted) return rateForFile(format.sampleRate)
    }
    return undefined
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

  async #convert(task: Task, sampleRate: number): Promise<void> {
    const { earlier, from, name } = task.request
    const done = from instanceof URL ? DOWNLOAD_SHARE : 0
    const onProgress = (fraction: number): void => {
      if (!task.signal.aborted) task.progress.value = done + fraction * (1 - done)
    }
    this.#discard(task)
    try {
      const file = await task.file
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
