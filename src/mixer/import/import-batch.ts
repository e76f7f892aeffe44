import { type ReadonlySignal, type Signal, signal } from '@preact/signals-core'
import type { Download } from '../../media/download/download.ts'
import type { InputFile, ProgressOptions } from '../../media/import/input-file.ts'
import { fingerprint } from '../../media/inspect/fingerprint.ts'
import type { MediaLibrary } from '../../media/media-library.ts'
import type { AudioFormat } from '../../media/pcm-layout.ts'
import { rateForFile } from '../../mix/plan/source-shape.ts'
import type { ImportedAudio } from '../audio-pool.ts'
import type { BrowserSession } from '../browser-session.ts'
import { type Problem, reasonOf } from '../problems.ts'
import { PARTIAL_DOWNLOAD, ProgressiveImport, probeDownload } from './progressive-import.ts'

/** The progress of one file's import, as shown in the console. */
export interface ImportJob {
  readonly name: string
  /** The `src` of its clips, if the file is being downloaded. */
  readonly src?: string
  readonly progress: ReadonlySignal<number>
  /** True for a job that saves a file instead of importing one. */
  readonly saving?: boolean
  cancel(): void
}

export interface ImportRequest {
  readonly name: string
  readonly src?: string
  /** Turns off progressive playback, for audio such as a pad's sample that is only usable when complete. */
  readonly needsCompleteFile?: boolean
  readonly from: Blob | URL | InputFile<Blob>
  /** An earlier import of the same file, which is reused if its sample rate matches. */
  readonly earlier?: ImportedAudio
}

interface Task extends ImportJob {
  readonly request: ImportRequest
  readonly progress: Signal<number>
  readonly signal: AbortSignal
  readonly download?: Download
  file?: Promise<Blob>
  progressive?: ProgressiveImport
  format?: Promise<AudioFormat | undefined>
  imported?: ImportedAudio
  problem?: Problem
}

/** The fraction of a file's progress that unzipping or downloading takes. */
const UNPACK_FRACTION = 0.5
const DOWNLOAD_FRACTION = 0.9

async function unpack(inputFile: InputFile<Blob>, options: ProgressOptions): Promise<Blob> {
  const blob = await inputFile.open(options)
  // The fingerprint uses `lastModified` to tell apart files of one size. For a zip entry, the checksum does that
  // better.
  return inputFile.checksum === undefined
    ? blob
    : new File([blob], inputFile.innerPath!, { lastModified: inputFile.checksum })
}

function problemOf({ name, src }: Task, reason: string): Problem {
  return { name, reason, ...(src !== undefined && { src }) }
}

function warningsOf(task: Task): Problem[] {
  return (task.imported?.audio.layout.notes?.warnings ?? []).map((reason) => problemOf(task, reason))
}

/** Imports several files in parallel. One that fails or is cancelled does not block the others. */
export class ImportBatch {
  readonly #library: MediaLibrary
  readonly #tasks: readonly Task[]
  /** Zip entries are unpacked one at a time. */
  #lastUnpacking: Promise<unknown> = Promise.resolve()

  constructor(library: MediaLibrary, requests: readonly ImportRequest[], abortSignal: AbortSignal) {
    this.#library = library
    this.#tasks = requests.map((request) => {
      const own = new AbortController()
      const combined = AbortSignal.any([abortSignal, own.signal])
      const progress = signal(0)
      const cancel = (): void => {
        own.abort()
        progress.value = 1
      }
      const { name, from } = request
      const download =
        from instanceof URL
          ? library.downloads.download(from, combined)
          : from instanceof Blob
            ? undefined
            : from.download
      if (download) combined.addEventListener('abort', () => download.close())
      download?.progress.subscribe((fraction) => {
        if (!combined.aborted) progress.value = fraction * DOWNLOAD_FRACTION
      })
      return {
        name,
        ...(download && { src: request.src }),
        request,
        progress,
        signal: combined,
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

  /** Warnings about files that were imported successfully. */
  get warnings(): Problem[] {
    return this.#tasks.flatMap((task) => (task.download?.interrupted ? [] : warningsOf(task)))
  }

  /** The sample rate for a new mix, taken from the first readable file. */
  async firstRate(): Promise<number | undefined> {
    for (const task of this.#tasks) {
      const format = await this.#formatOf(task)
      if (format) return rateForFile(format.sampleRate)
    }
    return undefined
  }

  /** The format of each request, in order. Undefined where the header cannot be read. */
  formats(): Promise<(AudioFormat | undefined)[]> {
    return Promise.all(this.#tasks.map((task) => this.#formatOf(task)))
  }

  /** Decodes and resamples every file. It may be called again with another sample rate. */
  async convert(sampleRate: number): Promise<void> {
    await Promise.all(this.#tasks.map((task) => this.#convert(task, sampleRate)))
  }

  /** The audio of each request, in order; undefined where it failed or was cancelled. Cancelled audio is released. */
  takeResults(): (ImportedAudio | undefined)[] {
    for (const task of this.#tasks) if (task.signal.aborted) this.#discard(task)
    return this.#tasks.map(({ imported }) => imported)
  }

  /**
   * Call this last. Downloads whose files are already in the pool continue, and all others are cancelled. Returns a
   * promise for each job that continues.
   */
  finishDownloads(session: BrowserSession): Map<ImportJob, Promise<void>> {
    const unfinished = new Map<ImportJob, Promise<void>>()
    for (const task of this.#tasks) {
      const { progressive, imported, download } = task
      if (progressive && imported?.downloading && session.pool.srcOf(imported) !== undefined) {
        const report = (): void => {
          if (download!.interrupted) session.problems.add(problemOf(task, PARTIAL_DOWNLOAD))
          else for (const each of warningsOf(task)) session.problems.add({ ...each, warning: true })
        }
        const fail = (error: unknown): void => {
          if (!task.signal.aborted) session.problems.add(problemOf(task, reasonOf(error)))
        }
        unfinished.set(
          task,
          progressive.finishImport(session, imported).then(report, fail).finally(task.cancel),
        )
      } else if (download) {
        if (imported?.downloading) progressive?.abandon()
        task.cancel()
      }
    }
    return unfinished
  }

  #fileOf(task: Task): Promise<Blob> {
    const { request, signal, progress, download } = task
    const { from } = request
    const onProgress = (fraction: number): void => {
      if (!signal.aborted) progress.value = (Math.floor(100 * fraction) / 100) * UNPACK_FRACTION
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
    const probeComplete = (): Promise<AudioFormat> =>
      this.#fileOf(task).then((file) => this.#library.probe(file))
    task.format ??= (
      task.download
        ? probeDownload(this.#library, task.download, task.signal, probeComplete())
        : probeComplete()
    ).catch(() => undefined)
    const format = await task.format
    return task.signal.aborted ? undefined : format
  }

  async #convert(task: Task, sampleRate: number): Promise<void> {
    const { download, request, signal, cancel } = task
    this.#discard(task)
    try {
      signal.throwIfAborted()
      const importComplete = (abortSignal: AbortSignal): Promise<ImportedAudio> =>
        this.#import(task, sampleRate, abortSignal)
      if (download && !request.needsCompleteFile)
        task.progressive = new ProgressiveImport(this.#library, download, {
          sampleRate,
          signal,
          cancel,
          importComplete,
        })
      task.imported = await (task.progressive?.playable ?? importComplete(signal))
      if (task.imported.downloading) return
      if (download?.interrupted) task.problem = problemOf(task, PARTIAL_DOWNLOAD)
    } catch (error) {
      if (!signal.aborted) task.problem = problemOf(task, reasonOf(error))
    }
    task.progress.value = 1
  }

  async #import(task: Task, sampleRate: number, signal: AbortSignal): Promise<ImportedAudio> {
    const { download, request, progress } = task
    const file = await this.#fileOf(task)
    const done = Math.min(progress.peek(), download ? DOWNLOAD_FRACTION : UNPACK_FRACTION)
    const onProgress = (fraction: number): void => {
      if (!signal.aborted) progress.value = done + fraction * (1 - done)
    }
    if (request.earlier?.audio.layout.sampleRate === sampleRate) return request.earlier
    const audio = await this.#library.import(file, { sampleRate, signal, onProgress }).catch((cause) => {
      throw download?.interrupted ? new Error('The download was interrupted.', { cause }) : cause
    })
    const digest = await fingerprint(file).catch(() => String(Math.random()))
    return { file, audio, fingerprint: digest, url: download?.url }
  }

  #discard(task: Task): void {
    if (task.imported?.downloading) task.progressive?.abandon()
    else if (task.imported && task.imported !== task.request.earlier)
      void this.#library.release(task.imported.audio)
    task.imported = undefined
  }
}
