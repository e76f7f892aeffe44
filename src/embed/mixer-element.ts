import type { Mixer } from '../mixer/mixer.ts'
import { ElementBase, reflect, upgradeProperties } from './element-base.ts'
import { Embedding, viewOf } from './embedding.ts'
import type { GangwayMixerEventMap } from './mixer-events.ts'
import type { MixerTheme, MixerView } from './mixer-renderer.tsx'

interface TypedListenerMethod<Options> {
  <Type extends keyof GangwayMixerEventMap>(
    type: Type,
    listener: (event: GangwayMixerEventMap[Type]) => void,
    options?: boolean | Options,
  ): void
  (type: string, listener: EventListenerOrEventListenerObject, options?: boolean | Options): void
}

/** `<gangway-mixer>`: a mixer for the mix at its `src`, or for its `<gangway-track>` children. */
export class GangwayMixerElement extends ElementBase {
  /** The attributes that take effect whenever they change. */
  static readonly observedAttributes = ['src', 'view', 'theme', 'allow']
  /** Knows the types of the element's own events. */
  declare addEventListener: TypedListenerMethod<AddEventListenerOptions> & HTMLElement['addEventListener']
  /** Knows the types of the element's own events. */
  declare removeEventListener: TypedListenerMethod<EventListenerOptions> & HTMLElement['removeEventListener']
  #embedding: Embedding | undefined
  #context: AudioContext | undefined

  constructor() {
    super()
    this.attachShadow({ mode: 'open' })
    upgradeProperties(this)
  }

  /** The mixer behind it. Taking the element out of the page disposes of that, and putting it back makes another. */
  get mixer(): Mixer {
    return (this.#embedding ?? this.#begin()).mixer
  }

  /** The page's own context to play on, which is never closed. Setting it later replaces `mixer` with a new one. */
  get context(): AudioContext | undefined {
    return this.#context
  }

  set context(context: AudioContext | null | undefined) {
    if (context && typeof context.createGain !== 'function')
      throw new TypeError('The context of a <gangway-mixer> must be an AudioContext.')
    if ((context ?? undefined) === this.#context) return
    this.#context = context ?? undefined
    if (!this.#live) return
    void this.#live.mixer.dispose()
    this.#begin()
  }

  /** The URL of a mix file or a bundle. While there is one, the tracks are ignored. */
  get src(): string {
    return this.getAttribute('src') ?? ''
  }

  set src(url: string) {
    reflect(this, 'src', url)
  }

  /** How much shows. Without the attribute: `player` once there is a `src` or a track, and else `console`. */
  get view(): MixerView {
    return this.#live?.view ?? viewOf(this)
  }

  set view(view: MixerView) {
    reflect(this, 'view', view)
  }

  /** `dark` unless given. */
  get theme(): MixerTheme {
    const theme = this.getAttribute('theme')
    return theme === 'light' || theme === 'auto' ? theme : 'dark'
  }

  set theme(theme: MixerTheme) {
    reflect(this, 'theme', theme)
  }

  /** What visitors are offered: `add`, `export`, both or neither. Without the attribute, only the console offers them. */
  get allow(): string {
    return this.getAttribute('allow') ?? (this.view === 'console' ? 'add export' : '')
  }

  set allow(words: string) {
    reflect(this, 'allow', words)
  }

  /** Keeps the visitor's mixes, audio and preferences in this browser. It is read when the element starts. */
  get persist(): boolean {
    return this.hasAttribute('persist')
  }

  set persist(persist: boolean) {
    this.toggleAttribute('persist', Boolean(persist))
  }

  /** Puts the keyboard's focus inside, as soon as the view is drawn. */
  override focus(options?: FocusOptions): void {
    this.#live?.renderer.focus(options)
  }

  /** Called by the browser. */
  connectedCallback(): void {
    const embedding = this.#live ?? this.#begin()
    embedding.draw()
  }

  /** Called by the browser. */
  disconnectedCallback(): void {
    // Wait a microtask: an element that is only being moved will have been reconnected by then.
    queueMicrotask(() => this.isConnected || this.#live?.mixer.dispose())
  }

  /** Called by the browser. */
  attributeChangedCallback(name: string, before: string | null, now: string | null): void {
    if (now === before) return
    if (name === 'src') this.#live?.syncSrc()
    else if (name === 'view') this.#live?.draw()
    else if (name === 'theme') this.#live?.renderer.applyTheme()
    else this.#live?.renderer.applyPermissions()
  }

  get #live(): Embedding | undefined {
    return this.#embedding?.ended ? undefined : this.#embedding
  }

  #begin(): Embedding {
    this.#embedding = new Embedding(this, this.#context)
    this.#embedding.start()
    return this.#embedding
  }
}
