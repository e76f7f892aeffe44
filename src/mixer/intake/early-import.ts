import type { Download } from '../../media/download/download.ts'
import type { MediaLibrary } from '../../media/media-library.ts'
import type { AudioFormat } from '../../media/pcm-layout.ts'
import type { Imported } from '../audio-pool.ts'
import type { BrowserSession } from '../browser-session.ts'

export const BROKEN = 'Its download broke off. What came of it is kept.'

/** A file that is all there within this time is not worth starting early. */
const GRACE_MS = 200

interface EarlyOptions {
  readonly sampleRate: number
  readonly signal: AbortSignal
  /** Aborts `signal`. */
  cancel(): void
  importWhole(signal: AbortSignal): Promise<Imported>
}

/** What is made of the whole file, unless `early` comes first. If that fails, the whole file has the last word. */
function sooner<T>(whole: Promise<T>, early: () => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => early().then(resolve, () => {}), GRACE_MS)
    whole.then(resolve, reject).finally(() => clearTimeout(timer))
  })
}

export function probeEarly(
  { downloads }: MediaLibrary,
  download: Download,
  signal: AbortSignal,
  ofWhole: Promise<AudioFormat>,
): Promise<AudioFormat> {
  // It lasts as long as the task, which keeps the worker up for the decoding that follows.
  return sooner(ofWhole, () => downloads.probe(download, signal))
}

/** A download that is played as it arrives. The whole file is imported as a local one is, and then takes over. */
export class EarlyImport {
  readonly playable: Promise<Imported>
  readonly #library: MediaLibrary
  readonly #whole: Promise<Imported>
  readonly #ending = new AbortController()
  readonly #signal: AbortSignal
  #session: BrowserSession | undefined
  #onOver = (): void => {}

  constructor(
    library: MediaLibrary,
    download: Download,
    { sampleRate, signal, cancel, importWhole }: EarlyOptions,
  ) {
    this.#library = library
    this.#signal = AbortSignal.any([signal, this.#ending.signal])
    this.#whole = importWhole(this.#signal)
    const over = new Promise<void>((resolve) => {
      this.#onOver = resolve
    })
    this.playable = sooner(this.#whole, async () => {
      const audio = await library.downloads.open(download, sampleRate, this.#signal, () =>
        this.#session?.refreshAudio(),
      )
      return { file: audio.blob, audio, fingerprint: '', url: download.url, arriving: { over, cancel } }
    })
  }

  /** Puts the whole file in the place of `early`, which is in the pool. If it fails or is cancelled, its source goes missing. */
  async follow(session: BrowserSession, early: Imported): Promise<void> {
    const { pool } = session
    this.#session = session
    try {
      const whole = await this.#whole
      this.#signal.throwIfAborted()
      // The same object, so that its clips play on without a seam.
      const layout = Object.assign(early.audio.layout, whole.audio.layout)
      Object.assign(early, whole, { audio: { ...whole.audio, layout }, arriving: undefined })
    } catch (error) {
      this.giveUp()
      const src = pool.srcOf(early)
      // Leaving the pool would cancel the job, and its failure would go unreported.
      Object.assign(early.arriving!, { cancel: () => {} })
      pool.keep((each) => each !== src)
      throw error
    } finally {
      session.refreshAudio()
      this.#ending.abort()
      this.#onOver()
    }
  }

  giveUp(): void {
    this.#ending.abort()
    this.#onOver()
    this.#whole.then(({ audio }) => this.#library.release(audio)).catch(() => {})
  }
}
