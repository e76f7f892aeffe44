import type { ReadDownload } from '../media/feed/open-sources.ts'
import type { MediaLibrary } from '../media/media-library.ts'
import type { StoredAudio } from '../media/pcm-layout.ts'
import type { Waveform } from '../media/waveform.ts'
import { unlessAborted } from '../media/workers/worker-pool.ts'
import { newFileName } from '../mix/naming.ts'

/** The feed may have reads of the earlier file under way when it is told of a copy. */
const HANDOVER_MS = 3000

/** A file as it was given, and as it is played. Once it is whole, only `useCopy` changes them. */
export interface Imported {
  readonly file: Blob
  readonly fingerprint: string
  readonly audio: StoredAudio
  readonly url?: URL
  /** Present until the file is whole. Meanwhile `file` is empty, and `audio` serves only for playing. */
  readonly arriving?: {
    /** Resolves when it is whole, or has been given up. */
    readonly over: Promise<void>
    cancel(): void
  }
}

function isSameFile(one: Imported, other: Imported): boolean {
  return one.arriving || other.arriving
    ? one.url?.href === other.url?.href
    : one.fingerprint === other.fingerprint
}

interface Drawing {
  readonly waveform: Promise<Waveform>
  readonly cancel: AbortController
}

/** The audio behind each clip's `src`, kept for as long as undo can reach it. */
export class AudioPool {
  readonly #library: MediaLibrary
  readonly #entries = new Map<string, Imported>()
  readonly #drawings = new Map<string, Drawing>()
  readonly #readers = new Set<Promise<unknown>>()

  constructor(library: MediaLibrary) {
    this.#library = library
  }

  get entries(): ReadonlyMap<string, Imported> {
    return this.#entries
  }

  /** Whether files are being read that may have left the pool. */
  get held(): boolean {
    return this.#readers.size > 0
  }

  /** No audio is released until `reading` settles. */
  holdFor<T>(reading: Promise<T>): Promise<T> {
    this.#readers.add(reading)
    return reading.finally(() => this.#readers.delete(reading))
  }

  /** In place, so that whoever has the entry has the copy. */
  useCopy(imported: Imported, file: Blob, audio: StoredAudio): void {
    const before = imported.audio
    Object.assign(imported, { file, audio })
    if (before.blob === audio.blob) return
    const drawings = [...this.#drawings.values()].map(({ waveform }) => waveform)
    const handover = new Promise((resolve) => setTimeout(resolve, HANDOVER_MS))
    void Promise.allSettled([handover, ...drawings]).then(() => this.#release({ audio: before }))
  }

  readonly readDownload: ReadDownload = (progressiveId, start, end) =>
    this.#library.downloads.read(progressiveId, start, end)

  /** The files of these sources as they are now, once each has arrived. What is missing or given up is left out. */
  async whole(sources: readonly string[], signal: AbortSignal): Promise<Map<string, Imported>> {
    const entries = sources.flatMap((src) => (this.has(src) ? [[src, this.get(src)!] as const] : []))
    await unlessAborted(Promise.all(entries.map(([, { arriving }]) => arriving?.over)), signal)
    return new Map(entries.filter(([, { arriving }]) => !arriving))
  }

  srcOf(imported: Imported): string | undefined {
    return [...this.#entries].find(([, each]) => each === imported)?.[0]
  }

  get(src: string): Imported | undefined {
    return this.#entries.get(src)
  }

  has(src: string): boolean {
    return this.#entries.has(src)
  }

  set(src: string, imported: Imported): void {
    if (this.#entries.get(src) === imported) return
    this.remove(src)
    this.#entries.set(src, imported)
  }

  /** Returns its `src`: the name itself, unless that is `reserved` or belongs to a different file. */
  add(name: string, imported: Imported, reserved: ReadonlySet<string>): string {
    const held = this.get(name)
    if (
      held &&
      isSameFile(held, imported) &&
      held.audio.layout.sampleRate === imported.audio.layout.sampleRate
    ) {
      void this.#library.release(imported.audio)
      return name
    }
    const src = newFileName(name, { has: (each) => this.has(each) || reserved.has(each) })
    this.set(src, imported)
    return src
  }

  /** Undefined for a file that is missing or still arriving. */
  waveform(src: string): Promise<Waveform> | undefined {
    const audio = this.get(src)?.audio
    if (audio && !audio.progressiveId && !this.#drawings.has(src)) {
      const cancel = new AbortController()
      this.#drawings.set(src, { cancel, waveform: this.#library.waveform(audio, { signal: cancel.signal }) })
    }
    return this.#drawings.get(src)?.waveform
  }

  keep(wanted: (src: string) => boolean): void {
    for (const src of this.#entries.keys()) if (!wanted(src)) this.remove(src)
  }

  remove(src: string): void {
    const entry = this.#entries.get(src)
    this.#entries.delete(src)
    this.forgetWaveform(src)
    if (entry) void this.#release(entry)
  }

  async #release(entry: Pick<Imported, 'audio' | 'arriving'>): Promise<void> {
    if (this.held) await Promise.allSettled(this.#readers)
    entry.arriving?.cancel()
    await this.#library.release(entry.audio)
  }

  forgetWaveform(src: string): void {
    this.#drawings.get(src)?.cancel.abort()
    this.#drawings.delete(src)
  }
}
