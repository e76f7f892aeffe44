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

/** After a reload, the page that went before may keep its locks for a moment. */
const LOCK_WAIT_MS = 1000
/** A stem or two may have been bounced again. */
const SAME_SONG_SIMILARITY = 0.5

export interface ListedMix extends SavedMix {
  /** With its audio, which other mixes may share. */
  readonly bytes: number
}

interface TabState {
  /** Absent for a mix that is not in the list. */
  readonly id?: string
  /** The digest of what the element's `src` gave. */
  readonly source?: string
}

/** The list of mixes in this browser, and the way from it into a session. */
export class SavedMixes {
  readonly autosave: Autosave
  /** Rises when this tab changes the list. */
  readonly changes = signal(0)
  /** The mix from `src` has been opened with the changes that were made to it earlier. */
  readonly resumed = signal(false)
  readonly #session: BrowserSession
  readonly #importer: Importer
  readonly #atStart: TabState | undefined
  /** A mix from `src` is not listed until it is changed: it can be fetched again. */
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

  /** Brings back this tab's mix, or else the last one here, unless the page has asked for something since. */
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

  /** Once `src` has loaded, brings back the changes that were made to the same mix. */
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

  /** If another tab has it, it opens all the same, and a change makes a copy. */
  async open(id: string): Promise<void> {
    const { current } = this.autosave
    if (id !== current.id || !current.owned) await this.#open(id, { ifAvailable: true })
  }

  /** Takes the open mix, as last saved, from the tab that has it. */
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
    // With no place, so that it is not taken for the mix that was last open.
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

  /** A mix that is loaded again and again, and never changed, is listed once. */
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

  /** Only whole files can be compared, so it waits for downloads if there is anything to compare them with. */
  async #similarityTo(open: OpenMix, candidates: readonly SavedMix[]): Promise<(saved: SavedMix) => number> {
    if (candidates.length)
      await Promise.all([...open.audio.values()].map(({ downloading }) => downloading?.settled))
    return audioSimilarity(open, await this.autosave.database.allAudio())
  }

  /** `fresh` has just been fetched, so its audio is the latest. */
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
        await this.#importer.load(writeMix(takes.mix), { files: [...files, ...takes.files] })
        // The served mix could be played while its audio was arriving, and is the same song.
        if (fresh && (transport['transport/playing'] || transport['transport/position']))
          this.#session.write(transport, 'load')
        // It may have been saved and let go in the meantime.
        const bound = !stillSaving || autosave.closing.has(open) ? open : new OpenMix(autosave, EMPTY_MIX)
        autosave.setCurrent(
          Object.assign(bound, { id, saved: open.saved ?? saved, source: saved.source, takes: takes.left }),
        )
        for (const { name } of takes.files)
          this.#session.problems.add({ name, reason: 'This take was cut short. What was recorded is back.' })
      } finally {
        if (autosave.current !== open && !stillSaving) await open.end()
      }
    })
  }

  /** Each is named by its `src`, and the library knows what has been decoded from it. */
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
        if (savedFile) files.set(src, savedFile.file)
        if (savedFile?.decoded) library.cacheDecoded(savedFile.file, savedFile.decoded)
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
