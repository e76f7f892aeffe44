import { render } from 'preact'
import { Console } from '../console/console.tsx'
import { ConsoleState } from '../console/console-state.ts'
import { reportFailure } from '../console/file-actions.ts'
import { consoleStyles } from '../console/styles.ts'
import { fileNameOf } from '../mix/naming.ts'
import { assembleMixer, type Mixer } from '../mixer/mixer.ts'
import { Persistence } from './persistence.ts'

/** Node has no HTMLElement, and importing this file there must not throw. */
const Base = (globalThis.HTMLElement ?? Object) as typeof HTMLElement

interface Inner {
  readonly mixer: Mixer
  readonly state: ConsoleState
  readonly persistence?: Persistence
}

/** `<gangway-mixer>`: the whole console. */
export class GangwayMixerElement extends Base {
  static readonly observedAttributes = ['src', 'theme']
  readonly #root = this.attachShadow({ mode: 'open' })
  #inner: Inner | undefined
  #stopTheming: (() => void) | undefined

  constructor() {
    super()
    // An adopted sheet needs no `style-src 'unsafe-inline'`.
    const sheet = new CSSStyleSheet()
    sheet.replaceSync(consoleStyles)
    this.#root.adoptedStyleSheets = [sheet]
    import.meta.hot?.accept('../console/styles.ts', (styles) => sheet.replaceSync(styles?.consoleStyles))
  }

  /** The mixer behind the console. Taking the element out of the page disposes of it. */
  get mixer(): Mixer {
    return this.#assemble().mixer
  }

  /** The URL of a mix file. */
  get src(): string {
    return this.getAttribute('src') ?? ''
  }

  set src(url: string) {
    this.setAttribute('src', url)
  }

  override focus(options?: FocusOptions): void {
    this.#root.querySelector<HTMLElement>('.console')?.focus(options)
  }

  connectedCallback(): void {
    const { state } = this.#assemble()
    // On the host, and only when light, so that a page's own `--gw-*` properties reach the console.
    this.#stopTheming ??= state.preferences.theme.subscribe((theme) => {
      if (theme === 'light') this.dataset.theme = theme
      else delete this.dataset.theme
    })
    render(<Console state={state} />, this.#root)
  }

  disconnectedCallback(): void {
    // An element that is only being moved is back in the page by then.
    queueMicrotask(() => {
      if (this.isConnected) return
      render(null, this.#root)
      void this.#inner?.mixer.dispose()
      this.#inner = undefined
      this.#stopTheming?.()
      this.#stopTheming = undefined
    })
  }

  attributeChangedCallback(name: string, before: string | null, now: string | null): void {
    if (now === before) return
    if (name === 'src') this.#load()
    else this.#applyTheme()
  }

  #applyTheme(): void {
    if (this.#inner)
      this.#inner.state.preferences.theme.value = this.getAttribute('theme') === 'light' ? 'light' : 'dark'
  }

  #assemble(): Inner {
    if (!this.#inner) {
      const parts = assembleMixer()
      const state = new ConsoleState(parts)
      const persistence = this.hasAttribute('persist')
        ? new Persistence(parts.mixer, state, this.id)
        : undefined
      this.#inner = { mixer: parts.mixer, state, persistence }
      this.#applyTheme()
      if (persistence) state.preferences.persist()
      this.#inner.state.galleryUrl = this.dataset.gallery
      void this.#inner.state.connection.start(this.dataset.server)
      if (this.src) this.#load()
      else persistence?.restore()
    }
    return this.#inner
  }

  #load(): void {
    if (!this.#inner || !this.src) return
    const { mixer, state, persistence } = this.#inner
    const { src } = this
    const load = (): Promise<boolean> =>
      mixer
        .load(src)
        .catch(reportFailure(state, fileNameOf(src)))
        .then(Boolean)
    const loaded = load()
    state.reloadSource = load
    persistence?.resume(loaded)
  }
}
