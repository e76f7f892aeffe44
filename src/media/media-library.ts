import { type Remote, transfer } from 'comlink'
import { DownloadManager } from './download/download-manager.ts'
import { type InspectedFile, inspect } from './inspect/inspect.ts'
import type { AudioFormat, PrivateFile, StoredAudio } from './pcm-layout.ts'
import { isStorageFull } from './store/storage-failure.ts'
import { type TempFile, TempFolder } from './store/temp-folder.ts'
import type { Waveform } from './waveform.ts'
import type { MediaWorker } from './workers/media.worker.ts'
import { WorkerPool } from './workers/worker-pool.ts'

const MAX_CONVERSIONS = 4

interface ImportOptions {
  sampleRate: number
  signal?: AbortSignal
  /** Rises from 0, and reaches 1 only on success. */
  onProgress?: (fraction: number) => void
}

type ConvertOptions = ImportOptions & { signal: AbortSignal }

function startWorker(): Worker {
  return new Worker(new URL('./workers/media.worker.ts', import.meta.url), { type: 'module' })
}

/** Half the cores, leaving the rest for playback, but at least two so that one long file does not block the others. */
function conversionCount(): number {
  const cores = globalThis.navigator?.hardwareConcurrency ?? 2
  return Math.min(MAX_CONVERSIONS, Math.max(2, Math.floor(cores / 2)))
}

/** Turns files into audio that can be played at the mix's rate, and owns the storage that this takes. */
export class MediaLibrary {
  // A pool for each kind of work, so that quick jobs never queue behind slow ones.
  readonly #probes = new WorkerPool<MediaWorker>(1, startWorker)
  readonly #conversions = new WorkerPool<MediaWorker>(conversionCount(), startWorker)
  readonly #waveforms = new WorkerPool<MediaWorker>(1, startWorker)
  readonly #previews = new WorkerPool<MediaWorker>(1, startWorker)
  readonly #folder = new TempFolder()
  readonly downloads = new DownloadManager(this.#folder, startWorker)
  readonly #copies = new WeakMap<Blob, TempFile>()
  readonly #decoded = new WeakMap<Blob, StoredAudio>()
  readonly #privateFiles = new WeakMap<Blob, PrivateFile>()
  readonly #disposal = new AbortController()

  async probe(blob: Blob): Promise<AudioFormat> {
    this.#disposal.signal.throwIfAborted()
    const file = await inspect(blob)
    if (file.layout) return { sampleRate: file.layout.sampleRate, channels: file.layout.channels }
    return this.#probes.runWithRetry((worker) => worker.probe(file), this.#disposal.signal)
  }

  /** PCM at `sampleRate` is read directly from the file. Anything else is converted into a temporary copy. */
  async import(blob: Blob, { sampleRate, signal, onProgress }: ImportOptions): Promise<StoredAudio> {
    const stop = this.#withDisposal(signal)
    stop.throwIfAborted()
    const decoded = this.#decoded.get(blob)
    if (decoded?.layout.sampleRate === sampleRate) {
      onProgress?.(1)
      return decoded
    }
    const file = await inspect(blob).finally(() => stop.throwIfAborted())
    const audio =
      file.layout?.sampleRate === sampleRate
        ? { blob, layout: file.layout, privateFile: this.#privateFiles.get(blob) }
        : await this.#convert(file, { sampleRate, signal: stop, onProgress })
    onProgress?.(1)
    return audio
  }

  /** Supplies a file's already decoded audio, so that `import` need not decode it. The caller still owns that audio. */
  cacheDecoded(blob: Blob, audio: StoredAudio): void {
    this.#decoded.set(blob, audio)
  }

  /** Says where a file lies in private storage, so that its audio can be read from there directly. */
  locate(blob: Blob, privateFile: PrivateFile): void {
    this.#privateFiles.set(blob, privateFile)
  }

  waveform(audio: StoredAudio, { signal }: { signal?: AbortSignal } = {}): Promise<Waveform> {
    return this.#waveforms.runWithRetry((worker) => worker.waveform(audio), this.#withDisposal(signal))
  }

  /** Streams a file to the engine's preview on `port`, decoding it as it plays. Nothing is stored. */
  async preview(blob: Blob, port: MessagePort, { sampleRate, signal }: ImportOptions): Promise<void> {
    const file = await inspect(blob)
    await this.#previews.run(
      (worker) => worker.preview(file, sampleRate, transfer(port, [port])),
      this.#withDisposal(signal),
    )
  }

  /** Removes the copy that `import` made, if it made one. */
  async release({ blob }: StoredAudio): Promise<void> {
    const copy = this.#copies.get(blob)
    this.#copies.delete(blob)
    await copy?.remove()
  }

  /**
   * Creates an empty file that lasts until it is removed or `dispose` is called. Undefined if the browser has no
   * origin-private file system.
   */
  async createTempFile(): Promise<TempFile | undefined> {
    this.#disposal.signal.throwIfAborted()
    return this.#folder.createFile()
  }

  /** Like `createTempFile`, but returns the file's path, for a worker to write to. */
  async createTempPath(): Promise<readonly string[] | undefined> {
    this.#disposal.signal.throwIfAborted()
    return (await this.#folder.createFile())?.path
  }

  /** Cancels all work and removes every temporary file. */
  async dispose(): Promise<void> {
    this.#disposal.abort(new DOMException('The mixer has been disposed of.', 'AbortError'))
    for (const pool of [this.#probes, this.#conversions, this.#waveforms, this.#previews])
      pool.stopIdleWorkers()
    await this.#folder.dispose()
  }

  #withDisposal(signal: AbortSignal | undefined): AbortSignal {
    return signal ? AbortSignal.any([signal, this.#disposal.signal]) : this.#disposal.signal
  }

  /**
   * Converts a file into a temporary copy. If the origin-private file system is full, it retries into Blobs, which do
   * not count against the quota.
   */
  async #convert(file: InspectedFile, options: ConvertOptions): Promise<StoredAudio> {
    let copy: TempFile | undefined
    let reached = 0
    const onProgress = (fraction: number): void => {
      if (fraction <= reached || options.signal.aborted) return
      reached = fraction
      options.onProgress?.(fraction)
    }
    try {
      copy = await this.#folder.createFile()
      const audio = await this.#store(file, copy?.path, { ...options, onProgress })
      if (copy) this.#copies.set(audio.blob, copy)
      return audio
    } catch (error) {
      await copy?.remove()
      if (!isStorageFull(error)) throw error
      return this.#store(file, undefined, { ...options, onProgress })
    }
  }

  #store(
    file: InspectedFile,
    path: readonly string[] | undefined,
    { sampleRate, signal, onProgress }: ConvertOptions,
  ): Promise<StoredAudio> {
    let port: MessagePort | undefined
    const store = (worker: Remote<MediaWorker>): Promise<StoredAudio> => {
      const { port1, port2: progressPort } = new MessageChannel()
      port?.close()
      port = port1
      port.onmessage = ({ data }: MessageEvent<number>): void => onProgress?.(data)
      return worker.store(file, transfer({ sampleRate, path, progressPort }, [progressPort]))
    }
    return this.#conversions.runWithRetry(store, signal).finally(() => port?.close())
  }
}
