import { signal } from '@preact/signals-core'
import type { PcmLayout } from '../media/pcm-layout.ts'
import { addFile } from '../mix/channel-edits.ts'
import { DEFAULT_RATE } from '../mix/limits.ts'
import { type Mix, sourcesOf } from '../mix/mix.ts'
import { type MixFile, parseMixText, readMix } from '../mix/mix-file.ts'
import { fileNameOf, isUrl, sourceUrl } from '../mix/naming.ts'
import { padFault } from '../mix/pads.ts'
import { clipFault } from '../mix/plan.ts'
import type { BrowserSession } from './browser-session.ts'
import { download } from './download.ts'
import { ImportBatch, type ImportJob, type ImportRequest } from './import-batch.ts'
import { type Problem, reasonOf } from './problems.ts'

/** A file, or its URL. */
export type AudioInput = Blob | URL | string

export interface LoadOptions {
  /** What relative `src` paths start from. By default the mix's own URL, or else the page's. */
  readonly baseUrl?: URL | string
  /** The audio, matched to each `src` by name, in place of fetching it. */
  readonly files?: Iterable<File>
  readonly signal?: AbortSignal
}

export interface ImportResult {
  /** The ids of the new channels. */
  readonly added: readonly string[]
  /** The files that could not be read, each with the reason. */
  readonly failed: readonly Problem[]
}

/** Puts a file that has come in into the mix, or throws the reason why not. `index` is its place among those given. */
export type Placer = (mix: Mix, src: string, layout: PcmLayout, index: number) => Mix

const MISSING = 'It is missing. Add a file of this name to bring its channel back.'

function pageUrl(url: URL | string): URL {
  return new URL(url, globalThis.document?.baseURI)
}

/** Gets files and mixes into a session. */
export class Importer {
  readonly jobs = signal<readonly ImportJob[]>([])
  readonly #session: BrowserSession
  /** Ends the imports that belong to a mix that is being replaced. */
  #era = new AbortController()
  /** Imports run side by side, but land in the order in which they were asked for. */
  #lastLanding: Promise<unknown> = Promise.resolve()

  constructor(session: BrowserSession) {
    this.#session = session
  }

  /** Settles when all that has been asked for so far has landed or failed. */
  get idle(): Promise<unknown> {
    return this.#lastLanding
  }

  async addFiles(
    inputs: Iterable<AudioInput>,
    signal?: AbortSignal,
    place: Placer = addFile,
  ): Promise<ImportResult> {
    const stop = this.#until(signal)
    const session = this.#session
    const list = typeof inputs === 'string' || inputs instanceof Blob ? [inputs] : [...inputs]
    const names = list.map((input) =>
      input instanceof Blob ? (input as File).name || 'audio' : String(input),
    )
    const requests = list.map((input, index) => ({
      name: fileNameOf(names[index]!),
      from: input instanceof Blob ? input : pageUrl(input),
    }))
    const earlier = this.#lastLanding
    return this.#inTurn(
      this.#withBatch(requests, stop, async (batch) => {
        await earlier
        let rate = session.fixedRate ?? (await batch.firstRate()) ?? DEFAULT_RATE
        await batch.convert(rate)
        // A redo may have brought back a mix of another rate in the meantime.
        while (rate !== (session.fixedRate ?? rate)) {
          rate = session.fixedRate!
          await batch.convert(rate)
        }
        return this.#landFiles(batch, names, rate, stop, place)
      }),
    )
  }

  /** A mix that cannot be read changes nothing. A later load ends this one. */
  async load(input: MixFile | object | URL | string, options: LoadOptions = {}): Promise<ImportResult> {
    const source = typeof input === 'string' || input instanceof URL ? pageUrl(input) : readMix(input)
    this.#era.abort(new DOMException('Another mix was loaded.', 'AbortError'))
    this.#era = new AbortController()
    const stop = this.#until(options.signal)
    const fetchMix = async (url: URL): Promise<ImportResult> => {
      const file = await download(url, { signal: stop }).catch((cause) => {
        stop.throwIfAborted()
        throw new Error(`The mix at ${url} did not load. ${reasonOf(cause)}`, { cause })
      })
      const text = await file.text()
      return this.#open(parseMixText(text), { baseUrl: url, ...options }, stop)
    }
    return this.#inTurn(source instanceof URL ? fetchMix(source) : this.#open(source, options, stop))
  }

  #until(signal: AbortSignal | undefined): AbortSignal {
    return AbortSignal.any([this.#session.life, this.#era.signal, ...(signal ? [signal] : [])])
  }

  #inTurn(landing: Promise<ImportResult>): Promise<ImportResult> {
    this.#lastLanding = landing.catch(() => {})
    return landing
  }

  async #withBatch(
    requests: readonly ImportRequest[],
    stop: AbortSignal,
    work: (batch: ImportBatch) => Promise<ImportResult>,
  ): Promise<ImportResult> {
    const batch = new ImportBatch(this.#session.library, requests, stop)
    this.jobs.value = [...this.jobs.peek(), ...batch.jobs]
    try {
      const result = await work(batch)
      for (const problem of result.failed) this.#session.problems.add(problem)
      return result
    } finally {
      this.jobs.value = this.jobs.peek().filter((job) => !batch.jobs.includes(job))
    }
  }

  #landFiles(
    batch: ImportBatch,
    names: readonly string[],
    rate: number,
    stop: AbortSignal,
    place: Placer,
  ): ImportResult {
    const session = this.#session
    const { pool } = session
    const results = batch.take()
    stop.throwIfAborted()
    const before = session.mix.peek()
    const used = new Set(sourcesOf(before))
    const missing = new Set([...used].filter((src) => !pool.has(src)))
    const failed = batch.problems
    let mix = before
    for (const [index, imported] of results.entries()) {
      if (!imported) continue
      const name = fileNameOf(names[index]!)
      const lost = [...missing].find((src) => fileNameOf(src) === name)
      const src = lost ?? pool.add(names[index]!, imported, used)
      if (lost) pool.set(lost, imported)
      try {
        if (!missing.delete(src)) mix = place(mix, src, imported.audio.layout, index)
        session.problems.dismiss((problem) => problem.name === name)
      } catch (error) {
        failed.push({ name, reason: reasonOf(error) })
      }
    }
    session.commit(results.some(Boolean) ? session.atRate(mix, rate) : mix, 'load', true)
    return { added: [...mix.channels.keys()].filter((id) => !before.channels.has(id)), failed }
  }

  #open(mix: Mix, options: LoadOptions, stop: AbortSignal): Promise<ImportResult> {
    const session = this.#session
    const files = options.files && new Map([...options.files].map((file) => [file.name, file]))
    const failed: Problem[] = []
    const wanted = sourcesOf(mix).flatMap((src) => {
      const name = fileNameOf(src)
      // With no word on where its files are, a mix means the ones that are open already.
      const earlier = options.baseUrl === undefined && !files ? session.pool.get(src) : undefined
      const given = files?.get(src) ?? files?.get(name)
      if (given) return [{ src, name, from: given }]
      if (earlier) return [{ src, name, from: earlier.file, earlier }]
      if (!files || isUrl(src) || options.baseUrl) {
        return [{ src, name, from: sourceUrl(src, pageUrl(options.baseUrl ?? '')) as Blob | URL }]
      }
      failed.push({ name, reason: MISSING })
      return []
    })
    return this.#withBatch(wanted, stop, async (batch) => {
      const rate = session.hostRate ?? mix.sampleRate ?? (await batch.firstRate())
      await Promise.all([batch.convert(rate ?? DEFAULT_RATE), session.prepare(mix)])
      const results = batch.take()
      stop.throwIfAborted()
      const audio = new Map(
        wanted.flatMap(({ src }, index) => (results[index] ? [[src, results[index]]] : [])),
      )
      for (const clip of [...mix.channels.values()].flatMap(({ clips }) => clips)) {
        const reason = audio.has(clip.src) && clipFault(clip, audio.get(clip.src)!.audio.layout)
        if (reason) failed.push({ name: fileNameOf(clip.src), reason })
      }
      for (const { src } of mix.pads.values()) {
        const reason = audio.has(src) && padFault(audio.get(src)!.audio.layout, rate ?? DEFAULT_RATE)
        if (reason) failed.push({ name: fileNameOf(src), reason })
      }
      session.replaceWithAudio(rate ? session.atRate(mix, rate) : mix, audio)
      return { added: [...mix.channels.keys()], failed: [...batch.problems, ...failed] }
    })
  }
}
