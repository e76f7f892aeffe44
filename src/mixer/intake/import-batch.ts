import { type ReadonlySignal, type Signal, signal } from '@preact/signals-core'
import type { Download } from '../../media/download/download.ts'
import type { InputFile, ProgressOptions } from '../../media/import/input-file.ts'
import { fingerprint } from '../../media/inspect/fingerprint.ts'
import type { MediaLibrary } from '../../media/media-library.ts'
import type { AudioFormat } from '../../media/pcm-layout.ts'
import { rateForFile } from '../../mix/plan/source-shape.ts'
import type { Imported } from '../audio-pool.ts'
import type { BrowserSession } from '../browser-session.ts'
import { type Problem, reasonOf } from '../problems.ts'
import { BROKEN, EarlyImport, probeEarly } from './early-import.ts'

/** One file on its way in. */
export interface ImportJob {
  readonly name: string
  /** The `src` of its clips, if it comes by URL. */
  readonly src?: string
  readonly progress: ReadonlySignal<number>
  /** It is on its way out instead. */
  readonly saving?: boolean
  cancel(): void
}

export interface ImportRequest {
  readonly name: string
  readonly src?: string
  /** It is of no use until it is whole, as a pad's sample is. */
  readonly whole?: boolean
  readonly from: Blob | URL | InputFile<Blob>
  /** Audio made from it earlier, which serves again if the rate is the same. */
  readonly earlier?: Imported
}

interface Task extends ImportJob {
  readonly request: ImportRequest
  readonly progress: Signal<number>
  readonly signal: AbortSignal
  readonly download?: Download
  file?: Promise<Blob>
  early?: EarlyImport
  format?: Promise<AudioFormat | undefined>
  imported?: Imported
  problem?: Problem
}

/** The share of a file's progress that unpacking or downloading it takes. */
const UNPACK_SHARE = 0.5
const DOWNLOAD_SHARE = 0.9

async function unpack(arrival: InputFile<Blob>, watch: ProgressOptions): Promise<Blob> {
  const blob = await arrival.open(watch)
  // A zip entry has no date of its own to tell it from another of its size, but its checksum does that better.
  return arrival.checksum === undefined
    ? blob
    : new File([blob], arrival.innerPath!, { lastModified: arrival.checksum })
}

function problemOf({ name, src }: Task, reason: string): Problem {
  return { name, reason, ...(src !== undefined && { src }) }
}

function warningsOf(task: Task): Problem[] {
  return (task.imported?.audio.layout.notes?.warnings ?? []).map((reason) => problemOf(task, reason))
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
      const { name, from } = request
      const download =
        from instanceof URL
          ? library.downloads.download(from, either)
          : from instanceof Blob
            ? undefined
            : from.download
      if (download) either.addEventListener('abort', () => download.close())
      download?.progress.subscribe((fraction) => {
        if (!either.aborted) progress.value = fraction * DOWNLOAD_SHARE
      })
      return {
        name,
        ...(download && { src: request.src }),
        request,
        progress,
        signal: either,
        download,
        cancel,
      }
    })
  }

  get jobs(): readonly ImportJob[] {
    return this.#tasks
  }

  get problems(): Problem[] {
    return this.#tasks.flatMap(({ problem }) => problem ?? [])
  }

  /** What was wrong with files that came in all the same. */
  get warnings(): Problem[] {
    return this.#tasks.flatMap((task) => (task.download?.interrupted ? [] : warningsOf(task)))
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

  /** Comes last. Sees in the files that landed before they were whole, and stops every other download. */
  follow(session: BrowserSession): Map<ImportJob, Promise<void>> {
    const following = new Map<ImportJob, Promise<void>>()
    for (const task of this.#tasks) {
      const { early, imported, download } = task
      if (early && imported?.arriving && session.pool.srcOf(imported) !== undefined) {
        const report = (): void => {
          if (download!.interrupted) session.problems.add(problemOf(task, BROKEN))
          else for (const each of warningsOf(task)) session.problems.add({ ...each, warning: true })
        }
        const fail = (error: unknown): void => {
          if (!task.signal.aborted) session.problems.add(problemOf(task, reasonOf(error)))
        }
        following.set(task, early.follow(session, imported).then(report, fail).finally(task.cancel))
      } else if (download) {
        if (imported?.arriving) early?.giveUp()
        task.cancel()
      }
    }
    return following
  }

  #fileOf(task: Task): Promise<Blob> {
    const { request, signal, progress, download } = task
    const { from } = request
    const onProgress = (fraction: number): void => {
      if (!signal.aborted) progress.value = (Math.floor(100 * fraction) / 100) * UNPACK_SHARE
    }
    if (task.file) return task.file
    if (from instanceof Blob) task.file = Promise.resolve(from)
    else if (download || from instanceof URL) task.file = download!.blob
    else {
      task.file = this.#lastUnpacking.then(() => unpack(from, { signal, onProgress }))
      this.#lastUnpacking = task.file.catch(() => {})
    }
    return task.file
  }

  async #formatOf(task: Task): Promise<AudioFormat | undefined> {
    if (task.signal.aborted) return undefined
    const ofWhole = (): Promise<AudioFormat> => this.#fileOf(task).then((file) => this.#library.probe(file))
    task.format ??= (
      task.download ? probeEarly(this.#library, task.download, task.signal, ofWhole()) : ofWhole()
    ).catch(() => undefined)
    const format = await task.format
    return task.signal.aborted ? undefined : format
  }

  async #convert(task: Task, sampleRate: number): Promise<void> {
    const { download, request, signal, cancel } = task
    this.#discard(task)
    try {
      signal.throwIfAborted()
      const importWhole = (stop: AbortSignal): Promise<Imported> => this.#import(task, sampleRate, stop)
      if (download && !request.whole)
        task.early = new EarlyImport(this.#library, download, { sampleRate, signal, cancel, importWhole })
      task.imported = await (task.early?.playable ?? importWhole(signal))
      if (task.imported.arriving) return
      if (download?.interrupted) task.problem = problemOf(task, BROKEN)
    } catch (error) {
      if (!signal.aborted) task.problem = problemOf(task, reasonOf(error))
    }
    task.progress.value = 1
  }

  async #import(task: Task, sampleRate: number, signal: AbortSignal): Promise<Imported> {
    const { download, request, progress } = task
    const file = await this.#fileOf(task)
    const done = Math.min(progress.peek(), download ? DOWNLOAD_SHARE : UNPACK_SHARE)
    const onProgress = (fraction: number): void => {
      if (!signal.aborted) progress.value = done + fraction * (1 - done)
    }
    if (request.earlier?.audio.layout.sampleRate === sampleRate) return request.earlier
    const audio = await this.#library.import(file, { sampleRate, signal, onProgress }).catch((cause) => {
      throw download?.interrupted ? new Error('Its download broke off.', { cause }) : cause
    })
    const print = await fingerprint(file).catch(() => String(Math.random()))
    return { file, audio, fingerprint: print, url: download?.url }
  }

  #discard(task: Task): void {
    if (task.imported?.arriving) task.early?.giveUp()
    else if (task.imported && task.imported !== task.request.earlier)
      void this.#library.release(task.imported.audio)
    task.imported = undefined
  }
}
