import { proxy, type Remote, wrap } from 'comlink'
import { inspectBytes } from '../inspect/inspect.ts'
import { type AudioFormat, frameBytes, type StoredAudio } from '../pcm-layout.ts'
import { blobOfStream } from '../store/blob-of-stream.ts'
import type { TempFolder } from '../store/temp-folder.ts'
import type { MediaWorker } from '../workers/media.worker.ts'
import { watchWorker } from '../workers/worker-life.ts'
import type { Put, Read } from './decode-arriving.ts'
import { Download } from './download.ts'
import { EarlyAudio, type EarlySource } from './early-audio.ts'
import { Host } from './host.ts'
import { Spool } from './spool.ts'

/** The whole file is decoded again when it is in, so until then no more is decoded than this beyond what is played. */
const AHEAD_SECONDS = 4

interface Decoder {
  readonly api: Remote<MediaWorker>
  readonly end: () => void
  users: number
}

/** A mixer's downloads, and the audio that is played from them before they are whole. Each lasts until its signal. */
export class Arrivals {
  readonly #folder: TempFolder
  readonly #startWorker: () => Worker
  readonly #hosts = new Map<string, Host>()
  readonly #early = new Map<number, EarlyAudio>()
  /** One for all files, as each mostly waits. If it fails, they play once they are whole. */
  #decoder: Decoder | undefined
  #lastId = 0

  constructor(folder: TempFolder, startWorker: () => Worker) {
    this.#folder = folder
    this.#startWorker = startWorker
  }

  download(url: URL, signal: AbortSignal): Download {
    return new Download(url, new Spool(this.#folder), this.#hostOf(url), signal)
  }

  /** For a file that is of no use until it is whole, such as a mix. */
  async fetchWhole(url: URL, signal: AbortSignal): Promise<Blob> {
    const { body } = await this.#hostOf(url).request(url, { signal })
    return body ? blobOfStream(body, 'The browser has no room for it.') : new Blob()
  }

  async probe(download: Download, signal: AbortSignal): Promise<AudioFormat> {
    const bytes = await download.bytes()
    const { layout } = await inspectBytes(bytes)
    return layout ?? this.#decoderUntil(signal).probeArriving(bytes.size, proxy<Read>(bytes.read))
  }

  /** Resolves when the start can be played. A WAV file at `sampleRate` needs no worker. */
  async open(
    download: Download,
    sampleRate: number,
    signal: AbortSignal,
    onResize: () => void,
  ): Promise<StoredAudio> {
    const bytes = await download.bytes()
    const { layout } = await inspectBytes(bytes)
    const early = new EarlyAudio(
      layout?.sampleRate === sampleRate
        ? {
            layout,
            spool: download.spool,
            fileSize: bytes.size,
            seconds: () => layout.frames / sampleRate,
            want: (end) => download.want(end),
          }
        : await this.#decode(bytes.size, bytes.read, sampleRate, signal),
    )
    await early.start()
    signal.throwIfAborted()
    const earlyId = ++this.#lastId
    early.onResize = () => signal.aborted || onResize()
    this.#early.set(earlyId, early)
    signal.addEventListener('abort', () => this.#early.delete(earlyId))
    return { blob: new Blob(), layout: early.layout, earlyId }
  }

  /** Undefined if the bytes have not come yet. */
  async read(earlyId: number, start: number, end: number): Promise<Uint8Array | undefined> {
    return this.#early.get(earlyId)?.read(start, end)
  }

  #hostOf({ origin }: URL): Host {
    if (!this.#hosts.has(origin)) this.#hosts.set(origin, new Host())
    return this.#hosts.get(origin)!
  }

  #decode(fileSize: number, read: Read, sampleRate: number, signal: AbortSignal): Promise<EarlySource> {
    const decoder = this.#decoderUntil(signal)
    const spool = new Spool(this.#folder)
    let wantedEnd = 0
    let likelySeconds: number | undefined
    let wake = (): void => {}
    const want = (end: number): void => {
      wantedEnd = Math.max(wantedEnd, end)
      wake()
    }
    signal.addEventListener('abort', () => {
      void spool.remove()
      wake()
    })
    return new Promise((resolve, reject) => {
      const put: Put = async (bytes, layout, seconds) => {
        likelySeconds = seconds
        await spool.append(bytes)
        const aheadBytes = AHEAD_SECONDS * sampleRate * frameBytes(layout)
        if (seconds || spool.size > aheadBytes)
          resolve({ layout, spool, fileSize, want, seconds: () => likelySeconds })
        while (!spool.ended && spool.size > wantedEnd + aheadBytes)
          await new Promise<void>((resume) => {
            wake = resume
          })
        if (spool.ended) throw new Error('No more is wanted.')
      }
      decoder
        .decodeArriving(fileSize, proxy(read), sampleRate, proxy(put))
        .catch(reject)
        .finally(() => spool.end())
    })
  }

  #decoderUntil(signal: AbortSignal): Remote<MediaWorker> {
    signal.throwIfAborted()
    if (!this.#decoder) {
      const worker = this.#startWorker()
      this.#decoder = { api: wrap(worker), end: watchWorker(worker, () => {}), users: 0 }
    }
    const decoder = this.#decoder
    decoder.users++
    signal.addEventListener('abort', () => {
      if (--decoder.users) return
      decoder.end()
      this.#decoder = undefined
    })
    return decoder.api
  }
}
