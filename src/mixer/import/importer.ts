import { signal } from '@preact/signals-core'
import { isAudio, type ScanResult } from '../../media/import/scan-inputs.ts'
import type { MixChange } from '../../mix/file/mix-draft.ts'
import { type MixFile, readGivenMix, readMix } from '../../mix/file/mix-file.ts'
import { fileNameOf, sourceUrl } from '../../mix/naming.ts'
import type { BrowserSession } from '../browser-session.ts'
import { addScannedFiles, displayName, placedByStamps } from './add-scanned-files.ts'
import {
  type ClipPlacement,
  type ImportResult,
  importAndPlace,
  importAndRelink,
  importSources,
} from './apply-import.ts'
import { applyEdit, importAndApplyEdit, type PreparedEdit, prepareEdit } from './edit-mix.ts'
import { ImportBatch, type ImportJob, type ImportRequest } from './import-batch.ts'
import { LoadCancellation } from './load-cancellation.ts'
import { importAndLoadMix, type MixToLoad, readMixSource, requestsFor, urlRequest } from './load-mix.ts'
import { type AudioInput, pageUrl, pathOf, startScan } from './start-scan.ts'

export type { AudioInput, ClipPlacement, ImportResult }

/** How `addFiles` places the files, and a signal to cancel it. */
export interface AddOptions {
  /** Places the new clips by their files' BWF time stamps, with the earliest at the start. */
  readonly stamps?: boolean
  readonly signal?: AbortSignal
}

/** Where `load` finds the mix's audio, and a signal to cancel it. */
export interface LoadOptions {
  /** What relative `src` paths start from. By default the mix's own URL, or else the page's. */
  readonly baseUrl?: URL | string
  /** The audio, or zips of it, matched to each `src` by path or name, in place of fetching it. */
  readonly files?: Iterable<File>
  readonly signal?: AbortSignal
}

/** Gets files and mixes into a session. */
export class Importer {
  readonly jobs = signal<readonly ImportJob[]>([])
  /** The most recently added channels, if placing them by their BWF time stamps would move any clip. */
  readonly stampedChannels = signal<readonly string[]>([])
  readonly #session: BrowserSession
  readonly #loads = new LoadCancellation()
  /** Imports run in parallel, but are applied to the mix in the order of the calls. This is the last in that queue. */
  #queueTail: Promise<unknown> = Promise.resolve()
  /** How many queued imports have not yet been applied. */
  #pendingCount = 0
  /** The base URL for the current mix's relative paths. Undefined means the page's URL. */
  #baseUrl: URL | string | undefined

  constructor(session: BrowserSession) {
    this.#session = session
  }

  /** Settles when every import requested so far has been applied or has failed. */
  get idle(): Promise<unknown> {
    return this.#queueTail
  }

  /** If `place` is a function, each input must be a single audio file, and `place` puts it into the mix. */
  async addFiles(
    inputs: Iterable<AudioInput>,
    signal?: AbortSignal,
    place?: ClipPlacement | 'stamps',
  ): Promise<ImportResult> {
    const isOne = typeof inputs === 'string' || inputs instanceof Blob || inputs instanceof URL
    const list = isOne ? [inputs] : [...inputs]
    if (typeof place !== 'function') return this.scanAndAdd(list, { signal, stamps: place === 'stamps' })
    const abortSignal = this.#abortSignalFor(signal)
    const earlier = this.#queueTail
    const requests = list.map((input) =>
      input instanceof Blob
        ? { name: fileNameOf(pathOf(input)), from: input }
        : { name: fileNameOf(String(input)), from: pageUrl(input), needsCompleteFile: true },
    )
    return this.#enqueue(
      this.#withBatch(requests, abortSignal, (batch) =>
        earlier.then(() => importAndPlace(this.#session, place, batch, abortSignal)),
      ),
    )
  }

  /**
   * Expands folders and zips, and adds the audio in them. `filterScan` sees the result first, and returns the part to
   * add.
   */
  scanAndAdd(
    inputs: readonly AudioInput[],
    { signal, stamps = false }: AddOptions,
    filterScan?: (scan: ScanResult<Blob>) => Promise<ScanResult<Blob> | undefined>,
  ): Promise<ImportResult> {
    const abortSignal = this.#abortSignalFor(signal)
    const earlier = this.#queueTail
    const { jobs, result } = startScan(this.#session.library, inputs, abortSignal)
    return this.#enqueue(
      this.trackJobs(jobs, result)
        .then((scan) => (filterScan ? filterScan(scan) : scan))
        .then((remaining) =>
          remaining
            ? this.#add(remaining, stamps, earlier, abortSignal)
            : { added: [], failed: [], warnings: [] },
        ),
    )
  }

  /** Uses a file of any name for a missing source. */
  relink(src: string, file: File): Promise<ImportResult> {
    const abortSignal = this.#abortSignalFor(undefined)
    const earlier = this.#queueTail
    return this.#enqueue(
      this.#withBatch([{ name: file.name, from: file }], abortSignal, (batch) =>
        earlier.then(() => importAndRelink(this.#session, src, batch, abortSignal)),
      ),
    )
  }

  /**
   * Downloads those of these sources that are not in the pool. It does not wait for other imports, and adds no undo
   * step.
   */
  fetchSources(
    sources: readonly string[],
    { baseUrl, signal }: Omit<LoadOptions, 'files'> = {},
  ): Promise<ImportResult> {
    const session = this.#session
    const abortSignal = this.#abortSignalFor(signal)
    const requests = [...new Set(sources)]
      .filter((src) => !session.pool.has(src))
      .map((src) => urlRequest(session.mix.peek(), src, sourceUrl(src, pageUrl(baseUrl ?? ''))))
    const applying = this.#withBatch(requests, abortSignal, (batch) =>
      importSources(session, batch, abortSignal),
    )
    this.#queueTail = Promise.allSettled([this.#queueTail, applying])
    return applying
  }

  /** Replaces the mix. If the new one cannot be read, nothing changes. A later load cancels this one. */
  async load(
    input: MixFile | object | Blob | URL | string,
    options: LoadOptions = {},
  ): Promise<ImportResult> {
    const isLink = typeof input === 'string' || input instanceof URL
    const source = isLink ? pageUrl(input) : input instanceof Blob ? input : readGivenMix(input)
    const { baseUrl, signal } = options
    const files = options.files && [...options.files]
    return this.#replaceMix(signal, (abortSignal) =>
      readMixSource(this.#session, source, { files, baseUrl }, abortSignal),
    )
  }

  /** If no import is queued and there is no new audio to fetch, the edit is applied synchronously. */
  async edit(change: MixChange): Promise<ImportResult> {
    const session = this.#session
    const prepared = this.#pendingCount ? undefined : prepareEdit(session, change)
    if (prepared && !prepared.newSources.length) return this.#report(applyEdit(session, prepared))
    const abortSignal = this.#abortSignalFor(undefined)
    const importAndApply = (edit: PreparedEdit): Promise<ImportResult> => {
      const base = pageUrl(this.#baseUrl ?? '')
      const requests = edit.newSources.map((src) => urlRequest(edit.preview, src, sourceUrl(src, base)))
      return this.#withBatch(requests, abortSignal, (batch) =>
        importAndApplyEdit(session, edit, batch, abortSignal),
      )
    }
    if (prepared) return this.#enqueue(importAndApply(prepared))
    return this.#enqueue(
      this.#queueTail.then(() => {
        abortSignal.throwIfAborted()
        return importAndApply(prepareEdit(session, change))
      }),
    )
  }

  /** Like `load`, for a mix from the browser's own storage, which opens whatever its size. */
  restore(saved: MixFile, files: readonly Blob[]): Promise<ImportResult> {
    const mix = readMix(saved)
    return this.#replaceMix(undefined, async (abortSignal) => ({
      ...(await readMixSource(this.#session, mix, { files }, abortSignal)),
      isRestored: true,
    }))
  }

  /** Like `load`, for a mix that has already been parsed. */
  open(opened: MixToLoad): Promise<ImportResult> {
    return this.#replaceMix(undefined, async () => opened)
  }

  /** Shows `jobs` in the job list until `work` settles. */
  async trackJobs<T>(jobs: readonly ImportJob[], work: Promise<T>): Promise<T> {
    this.jobs.value = [...this.jobs.peek(), ...jobs]
    try {
      return await work
    } finally {
      this.#removeJobs(jobs)
    }
  }

  #removeJobs(jobs: readonly ImportJob[]): void {
    const finished = new Set(jobs)
    this.jobs.value = this.jobs.peek().filter((job) => !finished.has(job))
  }

  #replaceMix(
    signal: AbortSignal | undefined,
    locate: (abortSignal: AbortSignal) => Promise<MixToLoad>,
  ): Promise<ImportResult> {
    const session = this.#session
    const loading = this.#loads.begin()
    const abortSignal = AbortSignal.any([this.#abortSignalFor(signal), loading.signal])
    const applying = locate(abortSignal).then((opened) => {
      abortSignal.throwIfAborted()
      const requests = requestsFor(session, opened)
      loading.cancelEarlierImports()
      this.stampedChannels.value = []
      // With no base URL and no files, the new mix reuses the audio that is already loaded, and its base URL.
      if (opened.baseUrl !== undefined || opened.files) this.#baseUrl = opened.baseUrl
      return this.#withBatch(requests, abortSignal, (batch) =>
        importAndLoadMix(session, opened, requests, batch, abortSignal),
      )
    })
    return this.#enqueue(applying.finally(loading.settle))
  }

  #abortSignalFor(signal: AbortSignal | undefined): AbortSignal {
    return AbortSignal.any([this.#session.disposeSignal, this.#loads.signal, ...(signal ? [signal] : [])])
  }

  #enqueue(applying: Promise<ImportResult>): Promise<ImportResult> {
    const earlier = this.#queueTail
    const onSettled = (): void => void this.#pendingCount--
    this.#pendingCount++
    applying.then(onSettled, onSettled)
    this.#queueTail = applying.catch(() => earlier)
    return applying
  }

  async #withBatch(
    requests: readonly ImportRequest[],
    abortSignal: AbortSignal,
    work: (batch: ImportBatch) => Promise<ImportResult>,
  ): Promise<ImportResult> {
    const batch = new ImportBatch(this.#session.library, requests, abortSignal)
    this.jobs.value = [...this.jobs.peek(), ...batch.jobs]
    const result = await work(batch).finally(() => {
      const unfinished = batch.finishDownloads(this.#session)
      this.#removeJobs(batch.jobs.filter((job) => !unfinished.has(job)))
      for (const [job, finished] of unfinished) void finished.then(() => this.#removeJobs([job]))
    })
    return this.#report(result)
  }

  #report(result: ImportResult): ImportResult {
    const { problems } = this.#session
    for (const problem of result.failed) problems.add(problem)
    for (const problem of result.warnings) problems.add({ ...problem, warning: true })
    return result
  }

  #add(
    scan: ScanResult<Blob>,
    stamps: boolean,
    earlier: Promise<unknown>,
    abortSignal: AbortSignal,
  ): Promise<ImportResult> {
    const session = this.#session
    const requests = scan.files
      .filter(isAudio)
      .map((file) => ({ name: displayName(file), src: file.url, from: file }))
    return this.#withBatch(requests, abortSignal, async (batch) => {
      await earlier
      const result = await addScannedFiles(session, scan, batch, { stamps, abortSignal })
      const mix = session.mix.peek()
      if (placedByStamps(session, mix, result.added) !== mix) this.stampedChannels.value = result.added
      return result
    })
  }
}
