import { effect, signal } from '@preact/signals-core'
import { readMix, writeMix } from '../../mix/file/mix-file.ts'
import { EMPTY_MIX } from '../../mix/mix.ts'
import type { BrowserSession } from '../browser-session.ts'
import type { Importer } from '../import/importer.ts'
import { Autosave, copyName } from './autosave.ts'
import { OpenMix } from './open-mix.ts'
import { audioSimilarity } from './source-digest.ts'
import { keysOf, mixLock, type SavedMix, TAB_PREFIX } from './storage-schema.ts'
import { recoverTakes } from './take-journal.ts'

/** How long to wait for a lock. After a reload, the previous page may hold its locks for a moment. */
const LOCK_WAIT_MS = 1000
/**
 * The fraction of files that must match for a saved mix to count as the same song. Some stems may have been
 * re-exported.
 */
const SAME_SONG_SIMILARITY = 0.5

export interface ListedMix extends SavedMix {
  /** The storage that it uses, including audio that other mixes may share. */
  readonly bytes: number
}

interface TabState {
  /** Absent for a mix that is not in the list. */
  readonly id?: string
  /** The hash of the mix that the element's `src` loaded. */
  readonly source?: string
}

/** Lists, opens, renames, duplicates and deletes the mixes saved in this browser. */
export class SavedMixes {
  readonly autosave: Autosave
  /** Incremented when this tab changes the list. */
  readonly changes = signal(0)
  /** True if the mix from the element's `src` was opened with the visitor's earlier changes restored. */
  readonly resumed = signal(false)
  readonly #session: BrowserSession
  readonly #importer: Importer
  readonly #atStart: TabState | undefined
  /** The mix loaded from the element's `src`. It can be fetched again, so it is not saved until it is changed. */
  #fromSrc: OpenMix | undefined
  #openCount = 0

  constructor(session: BrowserSession, importer: Importer, place: string) {
    this.#session = session
    this.#importer = importer
    this.autosave = new Autosave(session, place)
    this.autosave.onLoad = (open): void => void this.#saveLoaded(open)
    try {
      this.#atStart = JSON.parse(sessionStorage.getItem(TAB_PREFIX + place) ?? 'null') ?? undefined
    } catch {}
    effect(() => {
      if (this.autosave.openId.value) this.#saveTabState()
    })
  }

  /**
   * Reopens this tab's last mix, or else the last one opened in this element. It opens none if `untouched` returns
   * false, which means that the page has since loaded or changed something.
   */
  async restore(untouched: () => boolean): Promise<void> {
    const { database, place } = this.autosave
    try {
      const mixes = await database.mixes()
      const tabState = this.#atStart?.source ? undefined : this.#atStart
      const last = mixes.find((each) => (tabState ? each.id === tabState.id : each.place === place))
      if (last) await this.#open(last.id, { signal: AbortSignal.timeout(LOCK_WAIT_MS) }, untouched)
    } finally {
      void this.#saveLoaded(this.autosave.current)
      void this.autosave.removeUnusedAudio()
    }
  }

  /** Once the element's `src` has loaded, restores the changes that were saved earlier for the same mix. */
  resume(loaded: Promise<boolean>): Promise<void> {
    const { autosave } = this
    return autosave.whilePaused(async () => {
      if (!(await loaded)) return
      const fresh = autosave.current
      const queueAtStart = this.#importer.idle
      this.#fromSrc = fresh
      const mixes = await autosave.database.mixes()
      const same = (each: SavedMix): boolean => each.source === fresh.source
      const similarity = await this.#similarityTo(fresh, mixes.filter(same))
      const fitting = mixes.filter((each) => !same(each) || similarity(each) >= SAME_SONG_SIMILARITY)
      const tabMixId = this.#atStart?.source === fresh.source ? this.#atStart?.id : undefined
      const last = fresh.source && (fitting.find(({ id }) => id === tabMixId) ?? fitting.find(same))
      const untouched = (): boolean => !fresh.listed && queueAtStart === this.#importer.idle
      if (last) await this.#open(last.id, { signal: AbortSignal.timeout(LOCK_WAIT_MS) }, untouched, fresh)
      void autosave.removeUnusedAudio()
      this.resumed.value = autosave.current !== fresh && autosave.current.source === fresh.source
    })
  }

  /** Opens a saved mix. If another tab has it open, the first change here creates a copy. */
  async open(id: string): Promise<void> {
    const { current } = this.autosave
    if (id !== current.id || !current.owned) await this.#open(id, { ifAvailable: true })
  }

  /** Steals the current mix's lock from the tab that has it, and reloads the mix as last saved. */
  takeOver(): Promise<void> {
    return this.#open(this.autosave.current.id, { steal: true })
  }

  async list(): Promise<ListedMix[]> {
    const { database, audioStorage, current, closing } = this.autosave
    await Promise.all([current, ...closing].map((open) => open.flush()))
    const [mixes, sizes] = await Promise.all([database.mixes(), audioStorage.sizes()])
    return mixes.map((each) => {
      const audioBytes = [...new Set(keysOf(each))].reduce((sum, key) => sum + (sizes.get(key) ?? 0), 0)
      return { ...each, bytes: audioBytes + JSON.stringify(each.mix).length }
    })
  }

  async rename(id: string, name: string): Promise<void> {
    const { database, current } = this.autosave
    const here = this.#openInThisTab(id)
    if (here === current) this.#session.edit((mix) => ({ ...mix, name }), 'console')
    else if (here) {
      here.mix = { ...here.mix, name }
      here.markDirty()
    } else {
      await this.#withMixLock(id, async () => {
        const saved = await this.#read(id)
        await database.putMix(
          { ...saved, savedAt: saved.savedAt + 1, mix: { ...saved.mix, name } },
          saved.savedAt,
        )
      })
    }
    this.changes.value++
  }

  /** The copy shares the audio. */
  async duplicate(id: string): Promise<void> {
    const { database, copier } = this.autosave
    const here = this.#openInThisTab(id)
    if ([...(here?.audio.values() ?? [])].some((each) => copier.isPending(each)))
      throw new Error('Its audio is still being copied. Try again when that is done.')
    await here?.flush()
    const { mix, audio, takes } = await this.#read(id)
    const copy = { ...mix, name: copyName(mix.name) }
    // An empty `place` stops the copy from being restored as an element's last open mix.
    await database.putMix({
      id: crypto.randomUUID(),
      savedAt: Date.now(),
      place: '',
      mix: copy,
      audio,
      takes,
    })
    this.changes.value++
  }

  async delete(id: string): Promise<void> {
    const { autosave } = this
    const here = this.#openInThisTab(id)
    if (here === autosave.current) await this.#importer.load(writeMix(EMPTY_MIX))
    if (here) autosave.closing.delete(here)
    await here?.end()
    await this.#withMixLock(id, () => autosave.database.deleteMix(id))
    autosave.onChange()
    await autosave.removeUnusedAudio()
    this.changes.value++
  }

  #openInThisTab(id: string): OpenMix | undefined {
    const { current, closing } = this.autosave
    return [current, ...closing].find((open) => open.id === id && (open.owned || open.unsaved))
  }

  async #read(id: string): Promise<SavedMix> {
    const saved = await this.autosave.database.mix(id)
    if (!saved) throw new Error('That mix has been deleted.')
    return saved
  }

  async #withMixLock(id: string, work: () => Promise<void>): Promise<void> {
    const signal = AbortSignal.timeout(LOCK_WAIT_MS)
    await navigator.locks.request(mixLock(id), { signal }, work).catch((error: unknown) => {
      throw error === signal.reason
        ? new Error('That mix is open in another tab. Close it there first.')
        : error
    })
  }

  #saveTabState(): void {
    const tabState: TabState = { id: this.autosave.openId.peek(), source: this.#fromSrc?.source }
    try {
      sessionStorage.setItem(TAB_PREFIX + this.autosave.place, JSON.stringify(tabState))
    } catch {}
  }

  /** Adds a newly loaded mix to the list. If an identical one is already saved, that entry is reused. */
  async #saveLoaded(open: OpenMix): Promise<void> {
    const { autosave } = this
    if (open.listed || open === this.#fromSrc) return
    if (!open.source) return this.#session.loadCount ? this.#saveTabState() : undefined
    const match = await this.#findIdentical(open).catch(() => undefined)
    if (open.listed || open !== autosave.current) return
    const free = match && (await navigator.locks.request(mixLock(match.id), { ifAvailable: true }, Boolean))
    if (free && !open.listed) Object.assign(open, { id: match.id, saved: match })
    open.markDirty()
    autosave.onChange()
  }

  async #findIdentical(open: OpenMix): Promise<SavedMix | undefined> {
    const text = JSON.stringify(writeMix(open.mix))
    const candidates = (await this.autosave.database.mixes()).filter(
      (each) => each.source === open.source && JSON.stringify(each.mix) === text,
    )
    const similarity = await this.#similarityTo(open, candidates)
    return candidates.find((each) => similarity(each) === 1)
  }

  /** Only complete files can be compared, so this waits for downloads if there are any candidates. */
  async #similarityTo(open: OpenMix, candidates: readonly SavedMix[]): Promise<(saved: SavedMix) => number> {
    if (candidates.length)
      await Promise.all([...open.audio.values()].map(({ downloading }) => downloading?.settled))
    return audioSimilarity(open, await this.autosave.database.allAudio())
  }

  /** `fresh` is the mix just loaded from the element's `src`. Where its audio differs from the saved audio, it wins. */
  #open(id: string, locking: LockOptions, wanted = (): boolean => true, fresh?: OpenMix): Promise<void> {
    const { autosave } = this
    const openNumber = ++this.#openCount
    return autosave.whilePaused(async () => {
      const stillSaving = [...autosave.closing].find((each) => each.id === id && each.owned)
      const open = stillSaving ?? Object.assign(new OpenMix(autosave, EMPTY_MIX), { id })
      try {
        await open.lock(locking)
        await open.flush()
        const saved = await this.#read(id)
        const stored = stillSaving?.mix ?? readMix(saved.mix)
        const takes = await recoverTakes(autosave.audioStorage, stored, saved.takes, open.owned)
        const files = await this.#filesOf(
          saved,
          stillSaving,
          fresh?.source === saved.source ? fresh : undefined,
        )
        if (openNumber !== this.#openCount || !wanted()) return
        const { playing, seconds } = this.#session.transport
        const transport = { 'transport/playing': playing.peek(), 'transport/position': seconds.peek() }
        await this.#importer.restore(writeMix(takes.mix), [...files, ...takes.files])
        // The visitor may have started the mix from `src` while it downloaded. This is the same song, so keep the
        // transport state.
        if (fresh && (transport['transport/playing'] || transport['transport/position']))
          this.#session.write(transport, 'load')
        // A mix that was still saving may have finished, and been ended, during the load.
        const bound = !stillSaving || autosave.closing.has(open) ? open : new OpenMix(autosave, EMPTY_MIX)
        autosave.setCurrent(
          Object.assign(bound, { id, saved: open.saved ?? saved, source: saved.source, takes: takes.left }),
        )
        for (const { name } of takes.files)
          this.#session.problems.add({
            name,
            reason: 'This take was interrupted. The audio up to that point has been recovered.',
          })
      } finally {
        if (autosave.current !== open && !stillSaving) await open.end()
      }
    })
  }

  /** The saved mix's audio files, each named by its `src`. Their decoded copies are added to the library's cache. */
  async #filesOf(
    saved: SavedMix,
    stillSaving: OpenMix | undefined,
    fresh: OpenMix | undefined,
  ): Promise<File[]> {
    const { audioStorage } = this.autosave
    const { library } = this.#session
    const files = new Map<string, File>()
    for (const [src, { file, downloading }] of stillSaving?.audio ?? [])
      if (!downloading) files.set(src, new File([file], src))
    await Promise.all(
      Object.entries(saved.audio).map(async ([src, key]) => {
        const savedFile = await audioStorage.read(key, src)
        if (!savedFile) return
        files.set(src, savedFile.file)
        library.locate(savedFile.file, savedFile.privateFile)
        if (savedFile.decoded) library.cacheDecoded(savedFile.file, savedFile.decoded)
      }),
    )
    for (const [src, { file }] of fresh?.audio ?? []) {
      const savedFile = files.get(src)
      if (!savedFile || !(await this.autosave.copier.equal(savedFile, file, this.#session.disposeSignal)))
        files.set(src, new File([file], src))
    }
    return [...files.values()]
  }
}
