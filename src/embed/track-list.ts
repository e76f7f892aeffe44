import { signal } from '@preact/signals'
import { reportFailure } from '../console/report-failure.ts'
import { writeMix } from '../mix/file/mix-file.ts'
import { type Channel, EMPTY_MIX, sourcesOf } from '../mix/mix.ts'
import { fileNameOf, newId } from '../mix/naming.ts'
import type { MixerParts } from '../mixer/mixer.ts'
import type { Problem } from '../mixer/problems.ts'
import { readTrack, type Track, type Tracks, withTracks } from './track-edits.ts'

/** The key under which a track's element carries the id of its channel. */
export const CHANNEL = Symbol('channel')

export interface TrackListOwner {
  /** Replaces the mix. Gives whether that worked. */
  load(mix: object): Promise<boolean>
  /** Is told of audio that is on its way. */
  expect(work: Promise<unknown>): void
}

/** At any depth: HTML reads `<gangway-track />` as a start tag, and nests the following tracks in it. */
export function trackElements(host: Element): Element[] {
  return [...host.querySelectorAll('gangway-track')]
}

function sourcesIn(tracks: Tracks): Set<string> {
  return new Set([...tracks.values()].map(({ src }) => src))
}

/** Keeps a mix in step with the `<gangway-track>` children of an element. */
export class TrackList {
  /** The channels of a load that has not landed yet. */
  readonly awaited = signal<readonly Channel[]>([])
  readonly #host: Element
  readonly #parts: MixerParts
  readonly #owner: TrackListOwner
  readonly #fetches = new Map<string, AbortController>()
  #ids = new Map<Element, string>()
  #applied: Tracks = new Map()
  #faults = new Map<string, Problem>()
  #loading: Promise<boolean> | undefined

  constructor(host: Element, parts: MixerParts, owner: TrackListOwner) {
    this.#host = host
    this.#parts = parts
    this.#owner = owner
  }

  /** The elements of the tracks that a problem is about. */
  elementsFor(problem: Problem): Element[] {
    return [...this.#ids].flatMap(([element, id]) => {
      const track = this.#applied.get(id)
      return (problem.src ? track?.src === problem.src : track?.name === problem.name) ? [element] : []
    })
  }

  /** For when the mix comes from elsewhere. */
  forget(): void {
    this.#keepFetches(new Set())
    for (const element of this.#ids.keys()) Reflect.deleteProperty(element, CHANNEL)
    this.#ids = new Map()
    this.#applied = new Map()
    this.#loading = undefined
    this.awaited.value = []
  }

  /** Replaces whatever is open. */
  reload(): void {
    this.forget()
    this.#load(this.#read(new Set()))
  }

  update(): void {
    const before = this.#applied
    const present = this.#loading ? [] : [...this.#parts.session.mix.peek().channels.keys()]
    const others = new Set(present.filter((id) => !before.has(id)))
    const known = new Set(this.#ids.keys())
    const now = this.#read(others)
    if (this.#loading) {
      // Anything but other audio can wait until the load has landed.
      if ([...sourcesIn(now)].join() !== [...sourcesIn(before)].join()) this.#load(now)
      return
    }
    const allNew = [...this.#ids.keys()].every((element) => !known.has(element))
    if (now.size && allNew && !others.size) this.#load(now)
    else if (JSON.stringify([...now]) !== JSON.stringify([...before])) this.#edit(now)
    if (!this.#loading) this.#showFaults()
  }

  #read(others: ReadonlySet<string>): Tracks {
    const faults = new Map<string, Problem>()
    const complain = (name: string, reason: string): void =>
      void faults.set(name + reason, this.#faults.get(name + reason) ?? { name, reason })
    const read = trackElements(this.#host).flatMap((element): [Element, Track][] => {
      const track = readTrack(element, complain)
      return track ? [[element, track]] : []
    })
    const taken = new Set([...others, ...read.flatMap(([element]) => this.#ids.get(element) ?? [])])
    const tracks = new Map<string, Track>()
    const ids = new Map<Element, string>()
    for (const [element, track] of read) {
      const id = this.#ids.get(element) ?? newId(track.name, taken, 'track')
      taken.add(id)
      ids.set(element, id)
      tracks.set(id, track)
      Object.defineProperty(element, CHANNEL, { value: id, configurable: true })
    }
    const mended = new Set([...this.#faults].flatMap(([key, fault]) => (faults.has(key) ? [] : [fault])))
    if (mended.size) this.#parts.session.problems.dismiss((problem) => mended.has(problem))
    this.#ids = ids
    this.#faults = faults
    return tracks
  }

  #showFaults(): void {
    const { problems } = this.#parts.session
    for (const fault of this.#faults.values()) if (!problems.list.peek().includes(fault)) problems.add(fault)
  }

  #load(tracks: Tracks): void {
    const mix = withTracks(EMPTY_MIX, new Map(), tracks)
    this.#keepFetches(new Set())
    this.#applied = tracks
    this.awaited.value = [...mix.channels.values()]
    const loading = this.#owner.load(writeMix(mix))
    this.#loading = loading
    this.#owner.expect(
      loading.then(() => {
        if (this.#loading !== loading) return
        this.#loading = undefined
        this.awaited.value = []
        if (!this.#parts.session.life.aborted) this.update()
      }),
    )
  }

  #edit(tracks: Tracks): void {
    const { session, importer } = this.#parts
    const [had, wanted] = [sourcesIn(this.#applied), sourcesIn(tracks)]
    const mix = withTracks(session.mix.peek(), this.#applied, tracks)
    this.#applied = tracks
    this.#keepFetches(wanted)
    const gone = (src = ''): boolean => had.has(src) && !wanted.has(src)
    session.problems.dismiss(({ src }) => gone(src))
    for (const job of importer.jobs.peek()) if (gone(job.src)) job.cancel()
    session.edit(() => mix, 'api')
    for (const src of sourcesOf(mix))
      if (wanted.has(src) && !had.has(src) && !session.pool.has(src)) this.#owner.expect(this.#fetch(src))
  }

  #fetch(src: string): Promise<unknown> {
    const fetching = new AbortController()
    this.#fetches.set(src, fetching)
    return this.#parts.importer
      .fetchSources([src], { signal: fetching.signal })
      .catch(reportFailure(this.#parts, fileNameOf(src)))
  }

  #keepFetches(wanted: ReadonlySet<string>): void {
    for (const [src, fetching] of this.#fetches) {
      if (wanted.has(src)) continue
      fetching.abort()
      this.#fetches.delete(src)
    }
  }
}
