import { render } from 'preact'
import { linkPanel } from '../console/panel-link.ts'
import { type Mixer, sessionOf } from '../mixer/mixer.ts'
import type { PanelLink, PanelValue } from '../widgets/panel/panel-link.ts'
import { PanelValues } from '../widgets/panel/panel-values.ts'
import { PanelView } from '../widgets/panel/panel-view.tsx'
import { decodeText, readPanel } from '../widgets/panel/read-panel.ts'
import { panelStyles } from '../widgets/panel/styles.ts'
import { widgetStyles } from '../widgets/styles.ts'
import { PanelSyncController } from './panel-sync-controller.ts'

const HOST_STYLES = `
:host { display: block; background: var(--gw-host-background); font-family: "Inter Variable", system-ui, sans-serif }
:host([hidden]) { display: none }`

/** Where a panel's layout comes from. With neither field, the panel is empty. */
export interface PanelSource {
  readonly url?: string
  readonly layout?: string | object
}

type Host = HTMLElement & { readonly mixer?: Mixer }

async function fetchText(url: string, signal: AbortSignal): Promise<string> {
  const refuse = (cause: string): never => {
    throw new Error(`The panel at ${url} could not be fetched: ${cause}.`)
  }
  const response = await fetch(url, { signal }).catch(() =>
    refuse('its server cannot be reached, or does not allow this page to read it'),
  )
  if (!response.ok) refuse(`the server answered ${response.status}`)
  return decodeText(await response.arrayBuffer())
}

/** The implementation of `<gangway-panel>`. It is loaded on demand, so a page with no panel does not download it. */
export class PanelBody {
  values: PanelValues | undefined
  readonly #host: Host
  readonly #root: ShadowRoot
  /** A mixer element may come, go or be replaced after the panel is drawn. */
  readonly #observer = new MutationObserver(() => this.relink())
  readonly #sync: PanelSyncController
  #mixer: Mixer | undefined
  #link: PanelLink | undefined
  #error: string | undefined

  constructor(host: Host, root: ShadowRoot) {
    this.#host = host
    this.#root = root
    this.#sync = new PanelSyncController(host, () => this.#onSyncProblem())
    const sheet = new CSSStyleSheet()
    sheet.replaceSync([widgetStyles, panelStyles, HOST_STYLES].join('\n'))
    root.adoptedStyleSheets = [sheet]
    root.replaceChildren()
  }

  async load({ url, layout }: PanelSource, signal: AbortSignal): Promise<void> {
    const input = url === undefined ? layout : await fetchText(url, signal)
    signal.throwIfAborted()
    this.values = input === undefined ? undefined : new PanelValues(readPanel(input))
    this.#error = undefined
    this.draw()
  }

  /** Shows an error above the last valid layout. */
  fail(message: string): void {
    this.#error = message
    this.draw()
  }

  relink(): void {
    if (this.#findMixer() !== this.#mixer) this.draw()
  }

  draw(): void {
    this.#sync.update(this.values)
    this.#observer.disconnect()
    if (!this.#host.isConnected) {
      render(null, this.#root)
      return
    }
    this.#observer.observe(this.#host.getRootNode(), { childList: true, subtree: true })
    const mixer = this.#findMixer()
    if (mixer !== this.#mixer) {
      const session = mixer && sessionOf(mixer)
      this.#mixer = mixer
      this.#link = session && linkPanel(session, this.#emitError)
    }
    const { values } = this
    render(
      <>
        {this.#error && (
          <p class="gw-panel-error" role="alert">
            {this.#error}
          </p>
        )}
        {values && (
          <PanelView panel={values.panel} values={values} link={this.#link} onChange={this.#emitChange} />
        )}
        {/* Below the controls, so that none moves under a hand. */}
        {this.#sync.problem && (
          <p class="gw-panel-error" role="status">
            Not synced. {this.#sync.problem}
          </p>
        )}
      </>,
      this.#root,
    )
  }

  #onSyncProblem(): void {
    const { problem } = this.#sync
    this.draw()
    if (problem) this.#emitError(new Error(problem))
  }

  #findMixer(): Mixer | undefined {
    const host = this.#host
    if (host.mixer || !host.isConnected) return host.mixer
    const id = host.getAttribute('for')
    const all = host.ownerDocument.getElementsByTagName('gangway-mixer')
    const only = all.length === 1 ? all[0] : undefined
    const element = id === null ? only : (host.getRootNode() as Document | ShadowRoot).getElementById(id)
    return (element as Host | null | undefined)?.mixer
  }

  readonly #emitChange = (path: string, value: PanelValue): void => {
    this.#host.dispatchEvent(
      new CustomEvent('change', { detail: { path, value }, bubbles: true, composed: true }),
    )
  }

  readonly #emitError = (error: unknown): void => {
    this.#host.dispatchEvent(new ErrorEvent('error', { error, message: (error as Error).message }))
  }
}
