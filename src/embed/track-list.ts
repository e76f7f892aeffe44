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
  /** Replaces the mix. Resolves to whether that succeeded. */
  load(mix: object): Promise<boolean>
  /** Called with each audio load that `ready` must wait for. */
  trackPending(work: Promise<unknown>): void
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
  /** The channels of a load that is still in progress. */
  readonly loadingChannels = signal<readonly Channel[]>([])
  readonly #host: Element
  readonly #parts: MixerParts
  readonly #owner: TrackListOwner
  readonly #fetches = new Map<string, AbortController>()
  #ids = new Map<Element, string>()
  #applied: Tracks = new Map()
  #problems = new Map<string, Problem>()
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

  /** Stops tracking the elements, for when the mix comes from `src` instead. */
  forget(): void {
    this.#abortFetchesExcept(new Set())
    for (const element of this.#ids.keys()) Reflect.deleteProperty(element, CHANNEL)
    this.#ids = new Map()
    this.#applied = new Map()
    this.#loading = undefined
    this.loadingChannels.value = []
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
      // Only a change of audio files restarts the load. Other changes are applied after it finishes.
      if ([...sourcesIn(now)].join() !== [...sourcesIn(before)].join()) this.#load(now)
      return
    }
    const allNew = [...this.#ids.keys()].every((element) => !known.has(element))
    if (now.size && allNew && !others.size) this.#load(now)
    else if (JSON.stringify([...now]) !== JSON.stringify([...before])) this.#edit(now)
    if (!this.#loading) this.#showProblems()
  }

  #read(others: ReadonlySet<string>): Tracks {
    const problems = new Map<string, Problem>()
    const onInvalid = (name: string, reason: string): void =>
      void problems.set(name + reason, this.#problems.get(name + reason) ?? { name, reason })
    const read = trackElements(this.#host).flatMap((element): [Element, Track][] => {
      const track = readTrack(element, onInvalid)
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
    const fixed = new Set(
      [...this.#problems].flatMap(([key, problem]) => (problems.has(key) ? [] : [problem])),
    )
    if (fixed.size) this.#parts.session.problems.dismiss((problem) => fixed.has(problem))
    this.#ids = ids
    this.#problems = problems
    return tracks
  }

  #showProblems(): void {
    const { problems } = this.#parts.session
    for (const problem of this.#problems.values())
      if (!problems.list.peek().includes(problem)) problems.add(problem)
  }

  #load(tracks: Tracks): void {
    const mix = withTracks(EMPTY_MIX, new Map(), tracks)
    this.#abortFetchesExcept(new Set())
    this.#applied = tracks
    this.loadingChannels.value = [...mix.channels.values()]
    const loading = this.#owner.load(writeMix(mix))
    this.#loading = loading
    this.#owner.trackPending(
      loading.then(() => {
        if (this.#loading !== loading) return
        this.#loading = undefined
        this.loadingChannels.value = []
        if (!this.#parts.session.disposeSignal.aborted) this.update()
      }),
    )
  }

  #edit(tracks: Tracks): void {
    const { session, importer } = this.#parts
    const [had, wanted] = [sourcesIn(this.#applied), sourcesIn(tracks)]
    const mix = withTracks(session.mix.peek(), this.#applied, tracks)
    this.#applied = tracks
    this.#abortFetchesExcept(wanted)
    const gone = (src = ''): boolean => had.has(src) && !wanted.has(src)
    session.problems.dismiss(({ src }) => gone(src))
    for (const job of importer.jobs.peek()) if (gone(job.src)) job.cancel()
    session.edit(() => mix, 'api')
    for (const src of sourcesOf(mix))
      if (wanted.has(src) && !had.has(src) && !session.pool.has(src))
        this.#owner.trackPending(this.#fetch(src))
  }

  #fetch(src: string): Promise<unknown> {
    const fetching = new AbortController()
    this.#fetches.set(src, fetching)
    return this.#parts.importer
      .fetchSources([src], { signal: fetching.signal })
      .catch(reportFailure(this.#parts, fileNameOf(src)))
  }

  #abortFetchesExcept(wanted: ReadonlySet<string>): void {
    for (const [src, fetching] of this.#fetches) {
      if (wanted.has(src)) continue
      fetching.abort()
      this.#fetches.delete(src)
    }
  }
}
