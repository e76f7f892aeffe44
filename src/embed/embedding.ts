import { reportFailure } from '../console/report-failure.ts'
import { fileNameOf } from '../mix/naming.ts'
import { assembleMixer, type Mixer, type MixerParts } from '../mixer/mixer.ts'
import { announce, relayEvents } from './mixer-events.ts'
import { MixerFace, type MixerView } from './mixer-face.tsx'
import { Persistence } from './persistence.ts'
import { TrackList, trackElements } from './track-list.ts'

const VIEWS: readonly MixerView[] = ['player', 'desk', 'console']

function namesAudio(host: Element): boolean {
  return host.hasAttribute('src') || trackElements(host).length > 0
}

/** With no `view` attribute, an element that names audio is a player, and one that names none is the console. */
export function viewOf(host: Element, namedAudio = false): MixerView {
  const named = namedAudio || namesAudio(host)
  return VIEWS.find((view) => view === host.getAttribute('view')) ?? (named ? 'player' : 'console')
}

/** Children may still be on their way from the parser. */
function parsed(document: Document, signal: AbortSignal): Promise<unknown> {
  if (document.readyState !== 'loading') return Promise.resolve()
  return new Promise((resolve) =>
    document.addEventListener('readystatechange', resolve, { once: true, signal }),
  )
}

/** One life of a `<gangway-mixer>`: from when it is first used until it leaves the page. */
export class Embedding {
  readonly mixer: Mixer
  readonly face: MixerFace
  readonly #host: HTMLElement
  readonly #parts: MixerParts
  readonly #tracks: TrackList
  readonly #persistence: Persistence | undefined
  readonly #observer = new MutationObserver(() => this.#followTracks())
  /** Loading and drawing that `ready` waits for. */
  readonly #pending = new Set<Promise<unknown>>()
  #src = ''
  #latestLoad: Promise<boolean> | undefined
  /** A `ready` event is due once nothing is pending. */
  #fresh = true
  /** A player whose last track is taken away does not turn into the console. */
  #namedAudio = false

  constructor(host: HTMLElement, context: AudioContext | undefined) {
    const parts = assembleMixer({ context })
    this.#host = host
    this.#parts = parts
    this.mixer = parts.mixer
    this.#tracks = new TrackList(host, parts, {
      load: (mix) => this.#load(mix, 'The tracks'),
      expect: (work) => {
        this.#fresh = true
        this.#await(work)
      },
    })
    this.face = new MixerFace(host, parts, this.#tracks.awaited)
    this.#persistence = host.hasAttribute('persist')
      ? new Persistence(parts, this.face.consoleState(), host.id)
      : undefined
    Object.defineProperty(this.mixer, 'ready', { get: (): Promise<void> => this.#settle() })
    relayEvents(host, parts.session, (problem) => this.#tracks.elementsFor(problem))
    this.#observer.observe(host, { childList: true, subtree: true, attributes: true })
    parts.session.life.addEventListener('abort', () => this.#observer.disconnect())
  }

  get view(): MixerView {
    return viewOf(this.#host, this.#namedAudio)
  }

  get ended(): boolean {
    return this.#parts.session.life.aborted
  }

  start(): void {
    this.face.applyTheme()
    this.followSrc()
    this.#followTracks()
    if (this.#persistence && !this.#latestLoad) this.#await(this.#persistence.restore())
  }

  followSrc(): void {
    const src = this.#host.getAttribute('src') ?? ''
    if (src === this.#src) return
    this.#src = src
    this.#tracks.forget()
    if (src) void this.#load(src, fileNameOf(src))
    else this.#tracks.reload()
    this.draw()
  }

  draw(): void {
    const host = this.#host
    const known = namesAudio(host) || host.hasAttribute('view')
    this.#await(
      (known ? Promise.resolve() : parsed(host.ownerDocument, this.#parts.session.life)).then(() => {
        this.#namedAudio ||= namesAudio(host)
        return host.isConnected && !this.ended ? this.face.show(this.view) : undefined
      }),
    )
  }

  /** As in `<audio>`, `src` comes before the children. */
  #followTracks(): void {
    this.#observer.takeRecords()
    if (this.#src || this.ended) return
    try {
      this.#tracks.update()
    } catch (error) {
      reportFailure(this.#parts, 'The tracks')(error)
    }
    if (!this.#namedAudio) this.draw()
  }

  #load(source: string | object, name: string): Promise<boolean> {
    const load = (): Promise<boolean> =>
      this.mixer.load(source).catch(reportFailure(this.#parts, name)).then(Boolean)
    const loaded = load()
    this.#latestLoad = loaded
    this.#await(
      loaded.then((worked) => {
        if (this.#latestLoad === loaded) this.#fresh = worked
      }),
    )
    if (!this.#persistence) return loaded
    const resumed = this.#persistence.resume(loaded)
    this.#await(resumed)
    this.face.consoleState().then(
      (state) => Object.assign(state, { reloadSource: load }),
      // The persistence has reported it.
      () => {},
    )
    return resumed.then(() => loaded)
  }

  #await(work: Promise<unknown>): void {
    const tracked = work.finally(() => {
      this.#pending.delete(tracked)
      if (this.#pending.size || !this.#fresh || this.ended || !this.#host.isConnected) return
      this.#fresh = false
      announce(this.#host, 'ready')
    })
    this.#pending.add(tracked)
  }

  async #settle(): Promise<void> {
    if (this.#observer.takeRecords().length) this.#followTracks()
    while (this.#pending.size && !this.ended) await Promise.allSettled(this.#pending)
    await this.#parts.importer.idle
  }
}
