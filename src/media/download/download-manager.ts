import { proxy, type Remote, wrap } from 'comlink'
import { inspectBytes } from '../inspect/inspect.ts'
import { type AudioFormat, frameBytes, type StoredAudio } from '../pcm-layout.ts'
import { blobOfStream } from '../store/blob-of-stream.ts'
import type { TempFolder } from '../store/temp-folder.ts'
import type { MediaWorker } from '../workers/media.worker.ts'
import { watchWorker } from '../workers/worker-lifecycle.ts'
import type { OnDecoded, ReadBytes } from './decode-progressive.ts'
import { Download } from './download.ts'
import { GrowingFile } from './growing-file.ts'
import { OriginFetcher } from './origin-fetcher.ts'
import { ProgressiveAudio, type ProgressiveSource } from './progressive-audio.ts'

/**
 * How far decoding may run ahead of playback. The file is decoded again once it has downloaded, so more would be
 * wasted.
 */
const DECODE_AHEAD_SECONDS = 4

interface Decoder {
  readonly api: Remote<MediaWorker>
  readonly end: () => void
  users: number
}

/**
 * Starts a mixer's downloads, and provides their audio for playback before they finish. Each ends when its signal
 * aborts.
 */
export class DownloadManager {
  readonly #folder: TempFolder
  readonly #startWorker: () => Worker
  readonly #fetchers = new Map<string, OriginFetcher>()
  readonly #progressive = new Map<number, ProgressiveAudio>()
  /**
   * One worker serves all files, as each mostly waits for the network. If it fails, they play once they have
   * downloaded.
   */
  #decoder: Decoder | undefined
  #lastId = 0

  constructor(folder: TempFolder, startWorker: () => Worker) {
    this.#folder = folder
    this.#startWorker = startWorker
  }

  download(url: URL, signal: AbortSignal): Download {
    return new Download(url, new GrowingFile(this.#folder), this.#fetcherFor(url), signal)
  }

  /** Fetches a file that cannot be used until it is complete, such as a mix. */
  async fetchBlob(url: URL, signal: AbortSignal): Promise<Blob> {
    const { body } = await this.#fetcherFor(url).request(url, { signal })
    return body ? blobOfStream(body, 'The browser has no storage space for the download.') : new Blob()
  }

  async probe(download: Download, signal: AbortSignal): Promise<AudioFormat> {
    const bytes = await download.bytes()
    const { layout } = await inspectBytes(bytes)
    return layout ?? this.#decoderUntil(signal).probeProgressive(bytes.size, proxy<ReadBytes>(bytes.read))
  }

  /**
   * Opens a download for progressive playback, and resolves when its start can be played. A WAV file at `sampleRate`
   * needs no worker.
   */
  async open(
    download: Download,
    sampleRate: number,
    signal: AbortSignal,
    onResize: () => void,
  ): Promise<StoredAudio> {
    const bytes = await download.bytes()
    const { layout } = await inspectBytes(bytes)
    const progressive = new ProgressiveAudio(
      layout?.sampleRate === sampleRate
        ? {
            layout,
            buffer: download.buffer,
            fileSize: bytes.size,
            seconds: () => layout.frames / sampleRate,
            prioritise: (end) => download.prioritise(end),
          }
        : await this.#decode(bytes.size, bytes.read, sampleRate, signal),
    )
    await progressive.start()
    signal.throwIfAborted()
    const progressiveId = ++this.#lastId
    progressive.onResize = () => signal.aborted || onResize()
    this.#progressive.set(progressiveId, progressive)
    signal.addEventListener('abort', () => this.#progressive.delete(progressiveId))
    return { blob: new Blob(), layout: progressive.layout, progressiveId }
  }

  /** Reads the PCM bytes of a file from `open`. Returns undefined if they have not been downloaded yet. */
  async read(progressiveId: number, start: number, end: number): Promise<Uint8Array | undefined> {
    return this.#progressive.get(progressiveId)?.read(start, end)
  }

  #fetcherFor({ origin }: URL): OriginFetcher {
    if (!this.#fetchers.has(origin)) this.#fetchers.set(origin, new OriginFetcher())
    return this.#fetchers.get(origin)!
  }

  #decode(
    fileSize: number,
    read: ReadBytes,
    sampleRate: number,
    signal: AbortSignal,
  ): Promise<ProgressiveSource> {
    const decoder = this.#decoderUntil(signal)
    const buffer = new GrowingFile(this.#folder)
    let wantedEnd = 0
    let estimatedSeconds: number | undefined
    let wake = (): void => {}
    const prioritise = (end: number): void => {
      wantedEnd = Math.max(wantedEnd, end)
      wake()
    }
    signal.addEventListener('abort', () => {
      void buffer.remove()
      wake()
    })
    return new Promise((resolve, reject) => {
      const onDecoded: OnDecoded = async (bytes, layout, seconds) => {
        estimatedSeconds = seconds
        await buffer.append(bytes)
        const aheadBytes = DECODE_AHEAD_SECONDS * sampleRate * frameBytes(layout)
        if (seconds || buffer.size > aheadBytes)
          resolve({ layout, buffer, fileSize, prioritise, seconds: () => estimatedSeconds })
        while (!buffer.ended && buffer.size > wantedEnd + aheadBytes)
          await new Promise<void>((resume) => {
            wake = resume
          })
        if (buffer.ended) throw new Error('Decoding was stopped.')
      }
      decoder
        .decodeProgressive(fileSize, proxy(read), sampleRate, proxy(onDecoded))
        .catch(reject)
        .finally(() => buffer.end())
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
