import type { ReadonlySignal } from '@preact/signals'
import { type JSX, render } from 'preact'
import type { ConsoleState } from '../console/console-state.ts'
import { Player } from '../console/player/player.tsx'
import { PlayerState } from '../console/player/player-state.ts'
import { StemList } from '../console/player/stem-list.tsx'
import { playerStyles } from '../console/player/styles.ts'
import type { Theme } from '../console/preferences.ts'
import type { Channel } from '../mix/mix.ts'
import type { MixerParts } from '../mixer/mixer.ts'

/** How much shows: a row for each track, a desk of strips, or the whole application. */
export type MixerView = 'player' | 'desk' | 'console'

/** The colours. `auto` follows the visitor's system. */
export type MixerTheme = 'dark' | 'light' | 'auto'

interface ViewContent {
  readonly node: JSX.Element
  readonly css: string
}

/** Renders a view into the element's shadow root. The code for each view except the player is loaded on demand. */
export class MixerRenderer {
  readonly #host: HTMLElement
  readonly #root: ShadowRoot
  readonly #parts: MixerParts
  readonly #player: PlayerState
  /** An adopted sheet needs no `style-src 'unsafe-inline'`. */
  readonly #sheet = new CSSStyleSheet()
  readonly #prefersLight = matchMedia('(prefers-color-scheme: light)')
  #fetchingConsole: Promise<ConsoleState> | undefined
  #console: ConsoleState | undefined
  #view: MixerView | undefined
  #focusing: FocusOptions | undefined

  constructor(host: HTMLElement, parts: MixerParts, loadingChannels: ReadonlySignal<readonly Channel[]>) {
    const { disposeSignal } = parts.session
    this.#host = host
    this.#root = host.shadowRoot!
    this.#parts = parts
    this.#player = new PlayerState(parts, loadingChannels)
    this.#root.adoptedStyleSheets = [this.#sheet]
    this.#sheet.replaceSync(':host(:not([hidden])) { display: block }')
    this.#prefersLight.addEventListener(
      'change',
      () => host.getAttribute('theme') === 'auto' && this.applyTheme(),
      { signal: disposeSignal },
    )
    disposeSignal.addEventListener('abort', () => render(null, this.#root))
  }

  /** Loads the console's state on first use. `persist` needs it in every view. */
  consoleState(): Promise<ConsoleState> {
    this.#fetchingConsole ??= import('./start-console.ts').then(({ startConsole }) => {
      const state = startConsole(this.#host, this.#parts, this.#theme())
      this.#parts.session.disposeSignal.addEventListener(
        'abort',
        state.preferences.theme.subscribe(this.#setHostTheme),
      )
      this.#console = state
      this.applyPermissions()
      return state
    })
    return this.#fetchingConsole
  }

  async show(view: MixerView): Promise<void> {
    const { disposeSignal, problems } = this.#parts.session
    if (view === this.#view) return
    this.#view = view
    this.applyPermissions()
    const { node, css } = await this.#contentOf(view).catch(() => {
      problems.add({ name: `The ${view}`, reason: 'This view could not be loaded. Reload the page.' })
      return this.#contentOf('player')
    })
    if (view !== this.#view || disposeSignal.aborted) return
    this.#sheet.replaceSync(css)
    render(node, this.#root)
    if (this.#focusing) this.focus(this.#focusing)
  }

  /** If nothing has been rendered yet, the focus is set after the first render. */
  focus(options: FocusOptions = {}): void {
    const target = this.#root.querySelector<HTMLElement>('[part=play], .console[tabindex]')
    this.#focusing = target ? undefined : options
    target?.focus(options)
  }

  applyTheme(): void {
    if (this.#console) this.#console.preferences.theme.value = this.#theme()
    else this.#setHostTheme(this.#theme())
  }

  applyPermissions(): void {
    const defaultAllow = this.#view === 'console' ? 'add export' : ''
    const allowed = (this.#host.getAttribute('allow') ?? defaultAllow).split(/[\s,;]+/)
    for (const state of this.#console ? [this.#player, this.#console] : [this.#player]) {
      state.canImport.value = allowed.includes('add')
      state.canExport.value = allowed.includes('export')
    }
  }

  #theme(): Theme {
    const theme = this.#host.getAttribute('theme')
    return theme === 'light' || (theme === 'auto' && this.#prefersLight.matches) ? 'light' : 'dark'
  }

  /**
   * Sets `data-theme` on the host, and only for the light theme, so that a page's own `--gw-*` properties still apply.
   */
  readonly #setHostTheme = (theme: Theme): void => {
    if (theme === 'light') this.#host.dataset.theme = theme
    else delete this.#host.dataset.theme
  }

  async #contentOf(view: MixerView): Promise<ViewContent> {
    if (view === 'player') return { node: <Player state={this.#player} Body={StemList} />, css: playerStyles }
    if (view === 'desk') {
      const { PlayerDesk, deskStyles } = await import('../console/player/player-desk.tsx')
      return { node: <Player state={this.#player} Body={PlayerDesk} />, css: deskStyles }
    }
    const [{ Console, consoleStyles }, state] = await Promise.all([
      import('./start-console.ts'),
      this.consoleState(),
    ])
    return { node: <Console state={state} />, css: consoleStyles }
  }
}
