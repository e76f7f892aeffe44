import type { Download } from '../../media/download/download.ts'
import type { MediaLibrary } from '../../media/media-library.ts'
import type { AudioFormat } from '../../media/pcm-layout.ts'
import { sourceErrors } from '../../mix/edits/relink.ts'
import type { ImportedAudio } from '../audio-pool.ts'
import type { BrowserSession } from '../browser-session.ts'

export const PARTIAL_DOWNLOAD = 'The download was interrupted. Only the part that was received will play.'

/** A file that is imported within this time skips progressive playback. */
const GRACE_MS = 200

interface ProgressiveOptions {
  readonly sampleRate: number
  readonly signal: AbortSignal
  /** Aborts `signal`. */
  cancel(): void
  importComplete(signal: AbortSignal): Promise<ImportedAudio>
}

/**
 * Resolves with `complete`. If that takes longer than GRACE_MS, it also starts `partial`, and the first result wins. A
 * failure of `partial` is ignored.
 */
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
  // The probe stays open until `signal` aborts, which keeps its worker alive for the decoding that follows.
  return completeOrPartial(probeComplete, () => downloads.probe(download, signal))
}

/** Makes a file playable while it downloads. The complete file is then imported like a local one, and replaces it. */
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

  /**
   * Waits for the complete file, and swaps it into `partial`, the pool's entry. If the import fails or is cancelled,
   * the entry is removed, so the source shows as missing.
   */
  async finishImport(session: BrowserSession, partial: ImportedAudio): Promise<void> {
    const { pool } = session
    this.#session = session
    try {
      const complete = await this.#complete
      this.#signal.throwIfAborted()
      const [early, whole] = [partial.audio.layout, complete.audio.layout]
      // The planner keys clips on the layout object, so keeping that object lets them play on without a glitch. But if
      // the file gained channels after its start, its clips must be planned again, and may no longer fit it.
      const hasWidened = whole.channels !== early.channels
      const shapeOf = (src: string): typeof whole | undefined =>
        pool.get(src) === partial ? whole : undefined
      const [reason] = hasWidened ? sourceErrors(session.mix.peek(), whole.sampleRate, shapeOf).values() : []
      if (reason) throw new Error(reason)
      const layout = hasWidened ? whole : Object.assign(early, whole)
      Object.assign(partial, complete, { audio: { ...complete.audio, layout }, downloading: undefined })
    } catch (error) {
      this.abandon()
      const src = pool.srcOf(partial)
      // Removing the entry calls `cancel`, which would stop this failure from being reported.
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
