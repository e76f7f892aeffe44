import type { Download } from '../../media/download/download.ts'
import type { MediaLibrary } from '../../media/media-library.ts'
import type { AudioFormat } from '../../media/pcm-layout.ts'
import type { ImportedAudio } from '../audio-pool.ts'
import type { BrowserSession } from '../browser-session.ts'

export const PARTIAL_DOWNLOAD = 'Its download broke off. What came of it is kept.'

/** A file that is all there within this time is not worth starting early. */
const GRACE_MS = 200

interface ProgressiveOptions {
  readonly sampleRate: number
  readonly signal: AbortSignal
  /** Aborts `signal`. */
  cancel(): void
  importComplete(signal: AbortSignal): Promise<ImportedAudio>
}

/** What is made of the whole file, unless `partial` comes first. If that fails, the whole file has the last word. */
function completeOrPartial<T>(complete: Promise<T>, partial: () => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => partial().then(resolve, () => {}), GRACE_MS)
    complete.then(resolve, reject).finally(() => clearTimeout(timer))
  })
}

export function probeDownload(
  { downloads }: MediaLibrary,
  download: Download,
  signal: AbortSignal,
  probeComplete: Promise<AudioFormat>,
): Promise<AudioFormat> {
  // It lasts as long as the task, which keeps the worker up for the decoding that follows.
  return completeOrPartial(probeComplete, () => downloads.probe(download, signal))
}

/** A download that is played as it arrives. The whole file is imported as a local one is, and then takes over. */
export class ProgressiveImport {
  readonly playable: Promise<ImportedAudio>
  readonly #library: MediaLibrary
  readonly #complete: Promise<ImportedAudio>
  readonly #abort = new AbortController()
  readonly #signal: AbortSignal
  #session: BrowserSession | undefined
  #onSettled = (): void => {}

  constructor(
    library: MediaLibrary,
    download: Download,
    { sampleRate, signal, cancel, importComplete }: ProgressiveOptions,
  ) {
    this.#library = library
    this.#signal = AbortSignal.any([signal, this.#abort.signal])
    this.#complete = importComplete(this.#signal)
    const settled = new Promise<void>((resolve) => {
      this.#onSettled = resolve
    })
    this.playable = completeOrPartial(this.#complete, async () => {
      const audio = await library.downloads.open(download, sampleRate, this.#signal, () =>
        this.#session?.refreshAudio(),
      )
      return { file: audio.blob, audio, fingerprint: '', url: download.url, downloading: { settled, cancel } }
    })
  }

  /** Puts the whole file in the place of `partial`, which is in the pool. If it fails or is cancelled, its source goes missing. */
  async finishImport(session: BrowserSession, partial: ImportedAudio): Promise<void> {
    const { pool } = session
    this.#session = session
    try {
      const complete = await this.#complete
      this.#signal.throwIfAborted()
      // The same object, so that its clips play on without a seam.
      const layout = Object.assign(partial.audio.layout, complete.audio.layout)
      Object.assign(partial, complete, { audio: { ...complete.audio, layout }, downloading: undefined })
    } catch (error) {
      this.abandon()
      const src = pool.srcOf(partial)
      // Leaving the pool would cancel the job, and its failure would go unreported.
      Object.assign(partial.downloading!, { cancel: () => {} })
      pool.retainOnly((each) => each !== src)
      throw error
    } finally {
      session.refreshAudio()
      this.#abort.abort()
      this.#onSettled()
    }
  }

  abandon(): void {
    this.#abort.abort()
    this.#onSettled()
    this.#complete.then(({ audio }) => this.#library.release(audio)).catch(() => {})
  }
}
