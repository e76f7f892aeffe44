import { effect, signal } from '@preact/signals-core'
import { readMix, writeMix } from '../../mix/file/mix-file.ts'
import { EMPTY_MIX } from '../../mix/mix.ts'
import type { BrowserSession } from '../browser-session.ts'
import type { Importer } from '../intake/importer.ts'
import { Autosave, copyName } from './autosave.ts'
import { keysOf, mixLock, type SavedMix, TAB_PREFIX } from './layout.ts'
import { OpenMix } from './open-mix.ts'
import { audioLikeness } from './source-digest.ts'
import { recoverTakes } from './take-journal.ts'

/** After a reload, the page that went before may keep its locks for a moment. */
const LOCK_WAIT_MS = 1000
/** A stem or two may have been bounced again. */
const SAME_SONG_LIKENESS = 0.5

export interface ListedMix extends SavedMix {
  /** With its audio, which other mixes may share. */
  readonly bytes: number
}

interface TabNote {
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
  readonly #atStart: TabNote | undefined
  /** A mix from `src` is not listed until it is changed: it can be fetched again. */
  #fromSrc: OpenMix | undefined
  #opens = 0

  constructor(session: BrowserSession, importer: Importer, place: string) {
    this.#session = session
    this.#importer = importer
    this.autosave = new Autosave(session, place)
    this.autosave.onLoad = (open): void => void this.#keepLoaded(open)
    try {
      this.#atStart = JSON.parse(sessionStorage.getItem(TAB_PREFIX + place) ?? 'null') ?? undefined
    } catch {}
    effect(() => {
      if (this.autosave.openId.value) this.#noteTab()
    })
  }

  /** Brings back this tab's mix, or else the last one here, unless the page has asked for something since. */
  async restore(untouched: () => boolean): Promise<void> {
    const { database, place } = this.autosave
    try {
      const mixes = await database.mixes()
      const note = this.#atStart?.source ? undefined : this.#atStart
      const last = mixes.find((each) => (note ? each.id === note.id : each.place === place))
      if (last) await this.#open(last.id, { signal: AbortSignal.timeout(LOCK_WAIT_MS) }, untouched)
    } finally {
      void this.#keepLoaded(this.autosave.current)
      void this.autosave.reclaim()
    }
  }

  /** Once `src` has loaded, brings back the changes that were made to the same mix. */
  resume(loaded: Promise<boolean>): Promise<void> {
    const { autosave } = this
    return autosave.during(async () => {
      if (!(await loaded)) return
      const fresh = autosave.current
      const asked = this.#importer.idle
      this.#fromSrc = fresh
      const mixes = await autosave.database.mixes()
      const same = (each: SavedMix): boolean => each.source === fresh.source
      const likeness = await this.#likenessTo(fresh, mixes.filter(same))
      const fitting = mixes.filter((each) => !same(each) || likeness(each) >= SAME_SONG_LIKENESS)
      const noted = this.#atStart?.source === fresh.source ? this.#atStart?.id : undefined
      const last = fresh.source && (fitting.find(({ id }) => id === noted) ?? fitting.find(same))
      const untouched = (): boolean => !fresh.listed && asked === this.#importer.idle
      if (last) await this.#open(last.id, { signal: AbortSignal.timeout(LOCK_WAIT_MS) }, untouched, fresh)
      void autosave.reclaim()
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
    const { database, shelf, current, closing } = this.autosave
    await Promise.all([current, ...closing].map((open) => open.flush()))
    const [mixes, sizes] = await Promise.all([database.mixes(), shelf.sizes()])
    return mixes.map((each) => {
      const audioBytes = [...new Set(keysOf(each))].reduce((sum, key) => sum + (sizes.get(key) ?? 0), 0)
      return { ...each, bytes: audioBytes + JSON.stringify(each.mix).length }
    })
  }

  async rename(id: string, name: string): Promise<void> {
    const { database, current } = this.autosave
    const here = this.#here(id)
    if (here === current) this.#session.edit((mix) => ({ ...mix, name }), 'console')
    else if (here) {
      here.mix = { ...here.mix, name }
      here.touch()
    } else {
      await this.#alone(id, async () => {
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
    const here = this.#here(id)
    if ([...(here?.audio.values() ?? [])].some((each) => copier.awaits(each)))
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
    const here = this.#here(id)
    if (here === autosave.current) await this.#importer.load(writeMix(EMPTY_MIX))
    if (here) autosave.closing.delete(here)
    await here?.end()
    await this.#alone(id, () => autosave.database.deleteMix(id))
    autosave.onChange()
    await autosave.reclaim()
    this.changes.value++
  }

  #here(id: string): OpenMix | undefined {
    const { current, closing } = this.autosave
    return [current, ...closing].find((open) => open.id === id && (open.owned || open.unsaved))
  }

  async #read(id: string): Promise<SavedMix> {
    const saved = await this.autosave.database.mix(id)
    if (!saved) throw new Error('That mix has been deleted.')
    return saved
  }

  async #alone(id: string, work: () => Promise<void>): Promise<void> {
    const signal = AbortSignal.timeout(LOCK_WAIT_MS)
    await navigator.locks.request(mixLock(id), { signal }, work).catch((error: unknown) => {
      throw error === signal.reason
        ? new Error('That mix is open in another tab. Close it there first.')
        : error
    })
  }

  #noteTab(): void {
    const note: TabNote = { id: this.autosave.openId.peek(), source: this.#fromSrc?.source }
    try {
      sessionStorage.setItem(TAB_PREFIX + this.autosave.place, JSON.stringify(note))
    } catch {}
  }

  /** A mix that is loaded again and again, and never changed, is listed once. */
  async #keepLoaded(open: OpenMix): Promise<void> {
    const { autosave } = this
    if (open.listed || open === this.#fromSrc) return
    if (!open.source) return this.#session.loads ? this.#noteTab() : undefined
    const twin = await this.#twinOf(open).catch(() => undefined)
    if (open.listed || open !== autosave.current) return
    const free = twin && (await navigator.locks.request(mixLock(twin.id), { ifAvailable: true }, Boolean))
    if (free && !open.listed) Object.assign(open, { id: twin.id, saved: twin })
    open.touch()
    autosave.onChange()
  }

  async #twinOf(open: OpenMix): Promise<SavedMix | undefined> {
    const text = JSON.stringify(writeMix(open.mix))
    const candidates = (await this.autosave.database.mixes()).filter(
      (each) => each.source === open.source && JSON.stringify(each.mix) === text,
    )
    const likeness = await this.#likenessTo(open, candidates)
    return candidates.find((each) => likeness(each) === 1)
  }

  /** Only whole files can be compared, so it waits for downloads if there is anything to compare them with. */
  async #likenessTo(open: OpenMix, candidates: readonly SavedMix[]): Promise<(saved: SavedMix) => number> {
    if (candidates.length) await Promise.all([...open.audio.values()].map(({ arriving }) => arriving?.over))
    return audioLikeness(open, await this.autosave.database.allAudio())
  }

  /** `fresh` has just been fetched, so its audio is the latest. */
  #open(id: string, locking: LockOptions, wanted = (): boolean => true, fresh?: OpenMix): Promise<void> {
    const { autosave } = this
    const turn = ++this.#opens
    return autosave.during(async () => {
      const lingering = [...autosave.closing].find((each) => each.id === id && each.owned)
      const open = lingering ?? Object.assign(new OpenMix(autosave, EMPTY_MIX), { id })
      try {
        await open.lock(locking)
        await open.flush()
        const saved = await this.#read(id)
        const stored = lingering?.mix ?? readMix(saved.mix)
        const takes = await recoverTakes(autosave.shelf, stored, saved.takes, open.owned)
        const files = await this.#filesOf(
          saved,
          lingering,
          fresh?.source === saved.source ? fresh : undefined,
        )
        if (turn !== this.#opens || !wanted()) return
        const { playing, seconds } = this.#session.transport
        const transport = { 'transport/playing': playing.peek(), 'transport/position': seconds.peek() }
        await this.#importer.load(writeMix(takes.mix), { files: [...files, ...takes.files] })
        // The served mix could be played while its audio was arriving, and is the same song.
        if (fresh && (transport['transport/playing'] || transport['transport/position']))
          this.#session.write(transport, 'load')
        // It may have been saved and let go in the meantime.
        const bound = !lingering || autosave.closing.has(open) ? open : new OpenMix(autosave, EMPTY_MIX)
        autosave.bind(
          Object.assign(bound, { id, saved: open.saved ?? saved, source: saved.source, takes: takes.left }),
        )
        for (const { name } of takes.files)
          this.#session.problems.add({ name, reason: 'This take was cut short. What was recorded is back.' })
      } finally {
        if (autosave.current !== open && !lingering) await open.end()
      }
    })
  }

  /** Each is named by its `src`, and the library knows what has been decoded from it. */
  async #filesOf(
    saved: SavedMix,
    lingering: OpenMix | undefined,
    fresh: OpenMix | undefined,
  ): Promise<File[]> {
    const { shelf } = this.autosave
    const { library } = this.#session
    const files = new Map<string, File>()
    for (const [src, { file, arriving }] of lingering?.audio ?? [])
      if (!arriving) files.set(src, new File([file], src))
    await Promise.all(
      Object.entries(saved.audio).map(async ([src, key]) => {
        const kept = await shelf.read(key, src)
        if (kept) files.set(src, kept.file)
        if (kept?.decoded) library.cacheDecoded(kept.file, kept.decoded)
      }),
    )
    for (const [src, { file }] of fresh?.audio ?? []) {
      const kept = files.get(src)
      if (!kept || !(await this.autosave.copier.equal(kept, file, this.#session.life)))
        files.set(src, new File([file], src))
    }
    return [...files.values()]
  }
}
