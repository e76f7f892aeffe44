import type { ReadDownload } from '../media/feed/source-opener.ts'
import type { MediaLibrary } from '../media/media-library.ts'
import type { StoredAudio } from '../media/pcm-layout.ts'
import type { Waveform } from '../media/waveform.ts'
import { unlessAborted } from '../media/workers/worker-pool.ts'
import { newFileName } from '../mix/naming.ts'

/**
 * How long replaced audio stays on disk, because the feed worker may still be reading it after the switch to a copy.
 */
const HANDOVER_MS = 3000

/**
 * An imported file (`file`) and its playable PCM (`audio`). After any download ends, only `switchToCopy` changes them.
 */
export interface ImportedAudio {
  readonly file: Blob
  readonly fingerprint: string
  readonly audio: StoredAudio
  readonly url?: URL
  /** Present while the file is downloading. Until then `file` is empty, and `audio` can only be used for playback. */
  readonly downloading?: {
    /** Resolves when the download has finished, failed or been cancelled. */
    readonly settled: Promise<void>
    cancel(): void
  }
}

function isSameFile(one: ImportedAudio, other: ImportedAudio): boolean {
  return one.downloading || other.downloading
    ? one.url?.href === other.url?.href
    : one.fingerprint === other.fingerprint
}

interface WaveformJob {
  readonly waveform: Promise<Waveform>
  readonly cancel: AbortController
}

/** Maps each `src` to its imported audio. An entry stays for as long as undo or redo could need it. */
export class AudioPool {
  readonly #library: MediaLibrary
  readonly #entries = new Map<string, ImportedAudio>()
  readonly #waveformJobs = new Map<string, WaveformJob>()
  readonly #readers = new Set<Promise<unknown>>()

  constructor(library: MediaLibrary) {
    this.#library = library
  }

  get entries(): ReadonlyMap<string, ImportedAudio> {
    return this.#entries
  }

  /** Whether a reader, such as an export, may still be using files that have been removed from the pool. */
  get hasReaders(): boolean {
    return this.#readers.size > 0
  }

  /** No audio is released until `reading` settles. */
  retainDuring<T>(reading: Promise<T>): Promise<T> {
    this.#readers.add(reading)
    return reading.finally(() => this.#readers.delete(reading))
  }

  /** Points an entry at a saved copy of the same bytes. It mutates the entry, so that every holder sees the copy. */
  switchToCopy(imported: ImportedAudio, file: Blob, audio: StoredAudio): void {
    const before = imported.audio
    Object.assign(imported, { file, audio })
    if (before.blob === audio.blob) return
    const waveforms = [...this.#waveformJobs.values()].map(({ waveform }) => waveform)
    const handover = new Promise((resolve) => setTimeout(resolve, HANDOVER_MS))
    void Promise.allSettled([handover, ...waveforms]).then(() => this.#release({ audio: before }))
  }

  readonly readDownload: ReadDownload = (progressiveId, start, end) =>
    this.#library.downloads.read(progressiveId, start, end)

  /** Waits for these sources to finish downloading. Missing files and failed downloads are left out of the result. */
  async waitForDownloads(
    sources: readonly string[],
    signal: AbortSignal,
  ): Promise<Map<string, ImportedAudio>> {
    const entries = sources.flatMap((src) => (this.has(src) ? [[src, this.get(src)!] as const] : []))
    await unlessAborted(Promise.all(entries.map(([, { downloading }]) => downloading?.settled)), signal)
    return new Map(entries.filter(([, { downloading }]) => !downloading))
  }

  srcOf(imported: ImportedAudio): string | undefined {
    return [...this.#entries].find(([, each]) => each === imported)?.[0]
  }

  get(src: string): ImportedAudio | undefined {
    return this.#entries.get(src)
  }

  has(src: string): boolean {
    return this.#entries.has(src)
  }

  set(src: string, imported: ImportedAudio): void {
    if (this.#entries.get(src) === imported) return
    this.remove(src)
    this.#entries.set(src, imported)
  }

  /**
   * Adds a file and returns its `src`. That is `name`, numbered if the name is `reserved` or used by a different file.
   */
  add(name: string, imported: ImportedAudio, reserved: ReadonlySet<string>): string {
    const existing = this.get(name)
    if (
      existing &&
      isSameFile(existing, imported) &&
      existing.audio.layout.sampleRate === imported.audio.layout.sampleRate
    ) {
      void this.#library.release(imported.audio)
      return name
    }
    const src = newFileName(name, { has: (each) => this.has(each) || reserved.has(each) })
    this.set(src, imported)
    return src
  }

  /** Undefined for a file that is missing or still downloading. */
  waveform(src: string): Promise<Waveform> | undefined {
    const audio = this.get(src)?.audio
    if (audio && !audio.progressiveId && !this.#waveformJobs.has(src)) {
      const cancel = new AbortController()
      this.#waveformJobs.set(src, {
        cancel,
        waveform: this.#library.waveform(audio, { signal: cancel.signal }),
      })
    }
    return this.#waveformJobs.get(src)?.waveform
  }

  retainOnly(wanted: (src: string) => boolean): void {
    for (const src of this.#entries.keys()) if (!wanted(src)) this.remove(src)
  }

  remove(src: string): void {
    const entry = this.#entries.get(src)
    this.#entries.delete(src)
    this.releaseWaveform(src)
    if (entry) void this.#release(entry)
  }

  async #release(entry: Pick<ImportedAudio, 'audio' | 'downloading'>): Promise<void> {
    if (this.hasReaders) await Promise.allSettled(this.#readers)
    entry.downloading?.cancel()
    await this.#library.release(entry.audio)
  }

  releaseWaveform(src: string): void {
    this.#waveformJobs.get(src)?.cancel.abort()
    this.#waveformJobs.delete(src)
  }
}
