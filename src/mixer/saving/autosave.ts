import { batch, computed, signal } from '@preact/signals-core'
import { type Mix, sourcesOf } from '../../mix/mix.ts'
import { fileNameOf } from '../../mix/naming.ts'
import type { ImportedAudio } from '../audio-pool.ts'
import type { BrowserSession } from '../browser-session.ts'
import type { TakeJournal, TakeTrack } from '../recording/recorder.ts'
import type { ChangeSet } from '../store/command.ts'
import { AudioCopier } from './audio-copier.ts'
import { AudioStorage } from './audio-storage.ts'
import { Database } from './database.ts'
import { OpenMix, type SaveContext } from './open-mix.ts'
import { sourceDigest } from './source-digest.ts'
import { startJournal } from './take-journal.ts'

export const UNTITLED = 'Untitled mix'
export const copyName = (name: string | undefined): string => `${name || UNTITLED} (copy)`

/** `idle`: nothing needs saving yet. `shared`: another tab has this mix. */
export type SaveState = 'idle' | 'saving' | 'saved' | 'shared' | 'failed'

/** Saves the session's current mix and its audio to browser storage as they change. */
export class Autosave implements SaveContext {
  readonly state = signal<SaveState>('idle')
  readonly failure = signal<string | undefined>(undefined)
  /** The id of the current mix, once it is in the list of saved mixes. */
  readonly openId = signal<string | undefined>(undefined)
  readonly database = new Database()
  readonly audioStorage = new AudioStorage(this.database)
  readonly copier: AudioCopier
  readonly copying = computed(() => this.copier.progress.value !== undefined)
  readonly place: string
  current: OpenMix
  /** Mixes that have been closed, but are still being saved. */
  readonly closing = new Set<OpenMix>()
  /** Called when a mix is loaded from somewhere other than the list of saved mixes. */
  onLoad: ((open: OpenMix) => void) | undefined
  readonly #session: BrowserSession
  /**
   * The files of recorded takes. They stay locked until the page closes, because the recorder's list still offers them.
   */
  readonly #takeKeys = new Set<string>()
  readonly #listening = new AbortController()
  #pauses = 0
  #askedToPersist = false

  constructor(session: BrowserSession, place: string) {
    this.#session = session
    this.place = place
    this.current = this.#openLoadedMix()
    this.copier = new AudioCopier(this.database, this.audioStorage, {
      onCopy: (imported, file, audio) => {
        session.switchToCopy(imported, file, audio)
        for (const open of this.#all) if (open.owned || open.unsaved) open.markDirty()
      },
      onStep: () => this.onChange(),
    })
    const stop = session.store.consume((change) => this.#handleChange(change))
    this.#track(session.mix.peek(), true)
    session.disposeSignal.addEventListener('abort', () => {
      stop()
      this.closing.add(this.current)
      this.onChange()
    })
    this.#listen()
  }

  /**
   * While `work` runs, no file lock is released, and `onLoad` is put off, so that a saved mix being opened is not saved
   * as a new one.
   */
  async whilePaused<T>(work: () => Promise<T>): Promise<T> {
    const { loadCount } = this.#session
    this.#pauses++
    try {
      return await work()
    } finally {
      this.#pauses--
      if (loadCount !== this.#session.loadCount) this.#queueLoad()
      this.onChange()
    }
  }

  /** Makes `open` the saved mix that the session's newly loaded mix is written to. */
  setCurrent(open: OpenMix): void {
    const { mix, audio } = this.current
    void this.current.end()
    this.closing.delete(open)
    this.current = Object.assign(open, { mix, audio })
    if (open.owned) open.markDirty()
  }

  startTake(tracks: readonly TakeTrack[], sampleRate: number): Promise<TakeJournal> {
    const keys = tracks.map(() => crypto.randomUUID())
    for (const key of keys) this.#takeKeys.add(key)
    return startJournal(this, this.current, keys, tracks, sampleRate)
  }

  retry(): void {
    this.copier.retry()
    for (const open of this.#all) void open.flush()
    this.onChange()
  }

  async removeUnusedAudio(): Promise<void> {
    // A failure is ignored: unused files only waste space until the next attempt.
    if (await this.audioStorage.removeUnused().catch(() => false)) this.retry()
  }

  onFork(open: OpenMix): void {
    open.mix = { ...open.mix, name: copyName(open.mix.name) }
    if (open !== this.current || this.#session.disposeSignal.aborted) return
    this.#session.edit(() => open.mix, 'load')
    this.#session.problems.add({
      name: 'Saved as a copy',
      reason: `The original is open in another tab, so your changes here are saved as “${open.mix.name}”.`,
    })
  }

  onChange(): void {
    const { pool, disposeSignal } = this.#session
    for (const open of this.closing) this.#endIfDone(open)
    const inPool = disposeSignal.aborted ? [] : [...pool.entries]
    const toSave = [
      ...(this.current.listed ? inPool : []),
      ...[...this.closing].flatMap(({ audio }) => [...audio]),
    ]
    this.copier.setFiles(new Map(toSave.map(([src, imported]) => [imported, fileNameOf(src)])))
    this.#updateState()
    if (this.#pauses || pool.hasReaders || this.copier.busy || this.#all.some(({ unsaved }) => unsaved))
      return
    const keys = [...inPool, ...toSave].map(([, { file }]) => this.audioStorage.keyOf(file))
    if (this.audioStorage.retainOnly(new Set(disposeSignal.aborted ? keys : [...keys, ...this.#takeKeys])))
      void this.removeUnusedAudio()
    if (disposeSignal.aborted && !this.closing.size) this.#listening.abort()
  }

  get #all(): OpenMix[] {
    return this.#session.disposeSignal.aborted ? [...this.closing] : [this.current, ...this.closing]
  }

  #endIfDone(open: OpenMix): void {
    const audio = open.listed ? [...open.audio.values()] : []
    if (!open.failure && (open.unsaved || audio.some((each) => this.copier.isPending(each)))) return
    const failure = this.#failureOf(open)
    this.closing.delete(open)
    void open.end()
    if (failure)
      this.#session.problems.add({
        name: `“${open.mix.name || UNTITLED}” was only partly saved`,
        reason: failure,
      })
  }

  #failureOf({ failure, audio }: OpenMix): string | undefined {
    const [first, ...others] = [...audio].filter(([, each]) => this.copier.failureOf(each))
    if (failure || !first) return failure
    const names = `${fileNameOf(first[0])}${others.length ? ` and ${others.length} more` : ''}`
    return `${names} could not be saved. ${this.copier.failureOf(first[1])}`
  }

  #audioOf(mix: Mix): Map<string, ImportedAudio> {
    const { pool } = this.#session
    return new Map(sourcesOf(mix).flatMap((src) => (pool.has(src) ? [[src, pool.get(src)!]] : [])))
  }

  #openLoadedMix(): OpenMix {
    const { loaded } = this.#session
    const open = new OpenMix(this, loaded)
    open.audio = this.#audioOf(loaded)
    if (loaded.channels.size) open.source = sourceDigest(loaded)
    return open
  }

  #queueLoad(): void {
    queueMicrotask(() => this.#pauses || this.onLoad?.(this.current))
  }

  #handleChange({ type, after, diff, audioChanged }: ChangeSet): void {
    if (type === 'load') {
      this.closing.add(this.current)
      void this.current.flush()
      this.current = this.#openLoadedMix()
      this.#queueLoad()
    }
    this.#track(after, audioChanged || diff.channels.length > 0 || diff.pads.length > 0)
  }

  #track(mix: Mix, filesChanged: boolean): void {
    const open = this.current
    const audio = filesChanged ? this.#audioOf(mix) : open.audio
    const changed =
      mix !== open.mix || (filesChanged && [...audio].some(([src, each]) => open.audio.get(src) !== each))
    const wasUnsaved = open.unsaved
    Object.assign(open, { mix, audio })
    if (changed) open.markDirty()
    if (filesChanged || (changed && !wasUnsaved)) this.onChange()
  }

  #updateState(): void {
    const open = this.current
    const failure = this.#failureOf(open)
    const isDownloading = open.listed && [...open.audio.values()].some(({ downloading }) => downloading)
    const busy = isDownloading || this.#all.some(({ unsaved }) => unsaved) || this.copying.peek()
    const settledState = !open.saved ? 'idle' : open.owned ? 'saved' : 'shared'
    batch(() => {
      this.failure.value = failure
      this.state.value = failure ? 'failed' : busy ? 'saving' : settledState
      this.openId.value = open.listed ? open.id : undefined
    })
    if (open.saved && open.audio.size && !this.#askedToPersist) {
      this.#askedToPersist = true
      navigator.storage?.persist?.().catch(() => {})
    }
  }

  #listen(): void {
    const options = { signal: this.#listening.signal }
    const flush = (): void => {
      for (const open of this.#all) void open.flush()
    }
    const saveOnUnload = (): void => {
      for (const open of this.#all) open.saveOnUnload()
    }
    const warn = (event: Event): void => {
      const { recording } = this.#session.transport
      if (recording || this.failure.peek() || this.copying.peek()) event.preventDefault()
    }
    document.addEventListener('visibilitychange', flush, options)
    addEventListener('pagehide', saveOnUnload, options)
    addEventListener('beforeunload', warn, options)
  }
}
