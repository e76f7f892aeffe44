import { reportFailure } from '../console/report-failure.ts'
import { fileNameOf } from '../mix/naming.ts'
import { assembleMixer, type Mixer, type MixerParts } from '../mixer/mixer.ts'
import { emit, relayEvents } from './mixer-events.ts'
import { MixerRenderer, type MixerView } from './mixer-renderer.tsx'
import { Persistence } from './persistence.ts'
import { TrackList, trackElements } from './track-list.ts'

const VIEWS: readonly MixerView[] = ['player', 'desk', 'console']

function hasAudioSource(host: Element): boolean {
  return host.hasAttribute('src') || trackElements(host).length > 0
}

/** With no `view` attribute, an element that names audio is a player, and one that names none is the console. */
export function viewOf(host: Element, hadAudioSource = false): MixerView {
  const named = hadAudioSource || hasAudioSource(host)
  return VIEWS.find((view) => view === host.getAttribute('view')) ?? (named ? 'player' : 'console')
}

/** Waits for the HTML parser, which may not have added the element's children yet. */
function parsed(document: Document, signal: AbortSignal): Promise<unknown> {
  if (document.readyState !== 'loading') return Promise.resolve()
  return new Promise((resolve) =>
    document.addEventListener('readystatechange', resolve, { once: true, signal }),
  )
}

/** The mixer and view behind a `<gangway-mixer>`, from the element's first use until it is removed from the page. */
export class Embedding {
  readonly mixer: Mixer
  readonly renderer: MixerRenderer
  readonly #host: HTMLElement
  readonly #parts: MixerParts
  readonly #tracks: TrackList
  readonly #persistence: Persistence | undefined
  readonly #observer = new MutationObserver(() => this.#syncTracks())
  /** Loading and drawing that `ready` waits for. */
  readonly #pending = new Set<Promise<unknown>>()
  #src = ''
  #latestLoad: Promise<boolean> | undefined
  /** A `ready` event is due once nothing is pending. */
  #readyDue = true
  /** A player whose last track is taken away does not turn into the console. */
  #hadAudioSource = false

  constructor(host: HTMLElement, context: AudioContext | undefined) {
    const parts = assembleMixer({ context })
    this.#host = host
    this.#parts = parts
    this.mixer = parts.mixer
    this.#tracks = new TrackList(host, parts, {
      load: (mix) => this.#load(mix, 'The tracks'),
      trackPending: (work) => {
        this.#readyDue = true
        this.#trackPending(work)
      },
    })
    this.renderer = new MixerRenderer(host, parts, this.#tracks.loadingChannels)
    this.#persistence = host.hasAttribute('persist')
      ? new Persistence(parts, this.renderer.consoleState(), host.id)
      : undefined
    Object.defineProperty(this.mixer, 'ready', { get: (): Promise<void> => this.#whenReady() })
    relayEvents(host, parts.session, (problem) => this.#tracks.elementsFor(problem))
    this.#observer.observe(host, { childList: true, subtree: true, attributes: true })
    parts.session.disposeSignal.addEventListener('abort', () => this.#observer.disconnect())
  }

  get view(): MixerView {
    return viewOf(this.#host, this.#hadAudioSource)
  }

  get ended(): boolean {
    return this.#parts.session.disposeSignal.aborted
  }

  start(): void {
    this.renderer.applyTheme()
    this.syncSrc()
    this.#syncTracks()
    if (this.#persistence && !this.#latestLoad) this.#trackPending(this.#persistence.restore())
  }

  syncSrc(): void {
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
    const known = hasAudioSource(host) || host.hasAttribute('view')
    this.#trackPending(
      (known ? Promise.resolve() : parsed(host.ownerDocument, this.#parts.session.disposeSignal)).then(() => {
        this.#hadAudioSource ||= hasAudioSource(host)
        return host.isConnected && !this.ended ? this.renderer.show(this.view) : undefined
      }),
    )
  }

  /** As in `<audio>`, `src` takes precedence over the child elements. */
  #syncTracks(): void {
    this.#observer.takeRecords()
    if (this.#src || this.ended) return
    try {
      this.#tracks.update()
    } catch (error) {
      reportFailure(this.#parts, 'The tracks')(error)
    }
    if (!this.#hadAudioSource) this.draw()
  }

  #load(source: string | object, name: string): Promise<boolean> {
    const load = (): Promise<boolean> =>
      this.mixer.load(source).catch(reportFailure(this.#parts, name)).then(Boolean)
    const loaded = load()
    this.#latestLoad = loaded
    this.#trackPending(
      loaded.then((worked) => {
        if (this.#latestLoad === loaded) this.#readyDue = worked
      }),
    )
    if (!this.#persistence) return loaded
    const resumed = this.#persistence.resume(loaded)
    this.#trackPending(resumed)
    this.renderer.consoleState().then(
      (state) => Object.assign(state, { reloadSource: load }),
      // `Persistence` has already reported this failure.
      () => {},
    )
    return resumed.then(() => loaded)
  }

  #trackPending(work: Promise<unknown>): void {
    const tracked = work.finally(() => {
      this.#pending.delete(tracked)
      if (this.#pending.size || !this.#readyDue || this.ended || !this.#host.isConnected) return
      this.#readyDue = false
      emit(this.#host, 'ready')
    })
    this.#pending.add(tracked)
  }

  async #whenReady(): Promise<void> {
    if (this.#observer.takeRecords().length) this.#syncTracks()
    while (this.#pending.size && !this.ended) await Promise.allSettled(this.#pending)
    await this.#parts.importer.idle
  }
}
