import { signal } from '@preact/signals-core'
import { isAudio, type ScanResult } from '../../media/import/scan-inputs.ts'
import type { MixChange } from '../../mix/file/mix-draft.ts'
import { type MixFile, readMix } from '../../mix/file/mix-file.ts'
import { fileNameOf, sourceUrl } from '../../mix/naming.ts'
import type { BrowserSession } from '../browser-session.ts'
import { addFound, placedByStamps, shownName } from './add-found.ts'
import { applyEdit, type EditToApply, landEdit, prepareEdit } from './edit-mix.ts'
import { ImportBatch, type ImportJob, type ImportRequest } from './import-batch.ts'
import { type ClipPlacement, type ImportResult, landSources, placeEach, relinkTo } from './landing.ts'
import { LoadCancellation } from './load-cancellation.ts'
import { landMix, locateMix, type MixToOpen, requestsFor, urlRequest } from './open-mix.ts'
import { type AudioInput, pageUrl, pathOf, survey } from './survey.ts'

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
  /** The channels that were added last, if their time stamps would place them otherwise. */
  readonly stamped = signal<readonly string[]>([])
  readonly #session: BrowserSession
  readonly #loads = new LoadCancellation()
  /** Imports run side by side, but land in the order in which they were asked for. */
  #lastLanding: Promise<unknown> = Promise.resolve()
  /** How many of them have not landed yet. */
  #unlanded = 0
  /** What the open mix's relative paths start from, if not from the page. */
  #baseUrl: URL | string | undefined

  constructor(session: BrowserSession) {
    this.#session = session
  }

  /** Settles when all that has been asked for so far has landed or failed. */
  get idle(): Promise<unknown> {
    return this.#lastLanding
  }

  /** With a placer, each input is taken as one audio file, and goes where that puts it. */
  async addFiles(
    inputs: Iterable<AudioInput>,
    signal?: AbortSignal,
    place?: ClipPlacement | 'stamps',
  ): Promise<ImportResult> {
    const isOne = typeof inputs === 'string' || inputs instanceof Blob || inputs instanceof URL
    const list = isOne ? [inputs] : [...inputs]
    if (typeof place !== 'function') return this.receive(list, { signal, stamps: place === 'stamps' })
    const stop = this.#until(signal)
    const earlier = this.#lastLanding
    const requests = list.map((input) =>
      input instanceof Blob
        ? { name: fileNameOf(pathOf(input)), from: input }
        : { name: fileNameOf(String(input)), from: pageUrl(input), whole: true },
    )
    return this.#inTurn(
      this.#withBatch(requests, stop, (batch) =>
        earlier.then(() => placeEach(this.#session, place, batch, stop)),
      ),
    )
  }

  /** Looks into what was given, and adds its audio. `sift` sees it first, and returns what it leaves to be added. */
  receive(
    inputs: readonly AudioInput[],
    { signal, stamps = false }: AddOptions,
    sift?: (gathered: ScanResult<Blob>) => Promise<ScanResult<Blob> | undefined>,
  ): Promise<ImportResult> {
    const stop = this.#until(signal)
    const earlier = this.#lastLanding
    const { jobs, result } = survey(this.#session.library, inputs, stop)
    return this.#inTurn(
      this.showing(jobs, result)
        .then((gathered) => (sift ? sift(gathered) : gathered))
        .then((left) =>
          left ? this.#add(left, stamps, earlier, stop) : { added: [], failed: [], warnings: [] },
        ),
    )
  }

  /** Gives a missing source any file. */
  relink(src: string, file: File): Promise<ImportResult> {
    const stop = this.#until(undefined)
    const earlier = this.#lastLanding
    return this.#inTurn(
      this.#withBatch([{ name: file.name, from: file }], stop, (batch) =>
        earlier.then(() => relinkTo(this.#session, src, batch, stop)),
      ),
    )
  }

  /** Fetches those of the mix's sources that it lacks. It waits for no other import, and is no undo step. */
  fetchSources(
    sources: readonly string[],
    { baseUrl, signal }: Omit<LoadOptions, 'files'> = {},
  ): Promise<ImportResult> {
    const session = this.#session
    const stop = this.#until(signal)
    const requests = [...new Set(sources)]
      .filter((src) => !session.pool.has(src))
      .map((src) => urlRequest(session.mix.peek(), src, sourceUrl(src, pageUrl(baseUrl ?? ''))))
    const landing = this.#withBatch(requests, stop, (batch) => landSources(session, batch, stop))
    this.#lastLanding = Promise.allSettled([this.#lastLanding, landing])
    return landing
  }

  /** A mix that cannot be read changes nothing. A later load ends this one. */
  async load(
    input: MixFile | object | Blob | URL | string,
    options: LoadOptions = {},
  ): Promise<ImportResult> {
    const isLink = typeof input === 'string' || input instanceof URL
    const source = isLink ? pageUrl(input) : input instanceof Blob ? input : readMix(input)
    const { baseUrl, signal } = options
    const files = options.files && [...options.files]
    return this.#replace(signal, (stop) => locateMix(this.#session, source, { files, baseUrl }, stop))
  }

  /** With no import ahead of it and no new audio to fetch, the edit is made before this returns. */
  async edit(change: MixChange): Promise<ImportResult> {
    const session = this.#session
    const prepared = this.#unlanded ? undefined : prepareEdit(session, change)
    if (prepared && !prepared.newSources.length) return this.#report(applyEdit(session, prepared))
    const stop = this.#until(undefined)
    const land = (edit: EditToApply): Promise<ImportResult> => {
      const base = pageUrl(this.#baseUrl ?? '')
      const requests = edit.newSources.map((src) => urlRequest(edit.preview, src, sourceUrl(src, base)))
      return this.#withBatch(requests, stop, (batch) => landEdit(session, edit, batch, stop))
    }
    if (prepared) return this.#inTurn(land(prepared))
    return this.#inTurn(
      this.#lastLanding.then(() => {
        stop.throwIfAborted()
        return land(prepareEdit(session, change))
      }),
    )
  }

  /** `load`, for a mix that has been read already. */
  open(opened: MixToOpen): Promise<ImportResult> {
    return this.#replace(undefined, async () => opened)
  }

  /** Lists jobs until their work is over. */
  async showing<T>(jobs: readonly ImportJob[], work: Promise<T>): Promise<T> {
    this.jobs.value = [...this.jobs.peek(), ...jobs]
    try {
      return await work
    } finally {
      this.#unlist(jobs)
    }
  }

  #unlist(jobs: readonly ImportJob[]): void {
    const over = new Set(jobs)
    this.jobs.value = this.jobs.peek().filter((job) => !over.has(job))
  }

  #replace(
    signal: AbortSignal | undefined,
    locate: (stop: AbortSignal) => Promise<MixToOpen>,
  ): Promise<ImportResult> {
    const session = this.#session
    const loading = this.#loads.begin()
    const stop = AbortSignal.any([this.#until(signal), loading.signal])
    const landing = locate(stop).then((opened) => {
      stop.throwIfAborted()
      const requests = requestsFor(session, opened)
      loading.supplant()
      this.stamped.value = []
      // With neither, the mix goes on with the audio that is open.
      if (opened.baseUrl !== undefined || opened.files) this.#baseUrl = opened.baseUrl
      return this.#withBatch(requests, stop, (batch) => landMix(session, opened, requests, batch, stop))
    })
    return this.#inTurn(landing.finally(loading.settle))
  }

  #until(signal: AbortSignal | undefined): AbortSignal {
    return AbortSignal.any([this.#session.life, this.#loads.signal, ...(signal ? [signal] : [])])
  }

  #inTurn(landing: Promise<ImportResult>): Promise<ImportResult> {
    const earlier = this.#lastLanding
    const landed = (): void => void this.#unlanded--
    this.#unlanded++
    landing.then(landed, landed)
    this.#lastLanding = landing.catch(() => earlier)
    return landing
  }

  async #withBatch(
    requests: readonly ImportRequest[],
    stop: AbortSignal,
    work: (batch: ImportBatch) => Promise<ImportResult>,
  ): Promise<ImportResult> {
    const batch = new ImportBatch(this.#session.library, requests, stop)
    this.jobs.value = [...this.jobs.peek(), ...batch.jobs]
    const result = await work(batch).finally(() => {
      const following = batch.follow(this.#session)
      this.#unlist(batch.jobs.filter((job) => !following.has(job)))
      for (const [job, over] of following) void over.then(() => this.#unlist([job]))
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
    gathered: ScanResult<Blob>,
    stamps: boolean,
    earlier: Promise<unknown>,
    stop: AbortSignal,
  ): Promise<ImportResult> {
    const session = this.#session
    const requests = gathered.files
      .filter(isAudio)
      .map((file) => ({ name: shownName(file), src: file.url, from: file }))
    return this.#withBatch(requests, stop, async (batch) => {
      await earlier
      const result = await addFound(session, gathered, batch, { stamps, stop })
      const mix = session.mix.peek()
      if (placedByStamps(session, mix, result.added) !== mix) this.stamped.value = result.added
      return result
    })
  }
}
