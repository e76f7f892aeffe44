import type { Mixer } from '../mixer/mixer.ts'
import type { PanelValue } from '../widgets/panel/panel-link.ts'
import { ElementBase, upgradeProperties } from './element-base.ts'
import type { PanelBody, PanelSource } from './panel-body.tsx'
import type { BrokerCredentials } from './panel-sync-controller.ts'

const SYNC_ATTRIBUTES = ['broker', 'base', 'payload']

/** `<gangway-panel>`: a control surface built from a JSON layout. Its body is fetched when one is first used. */
export class GangwayPanelElement extends ElementBase {
  static readonly observedAttributes = ['src', 'theme', 'for', ...SYNC_ATTRIBUTES]
  readonly #root = this.attachShadow({ mode: 'open' })
  #body: PanelBody | undefined
  #layout: string | object | undefined
  #mixer: Mixer | undefined
  #credentials: BrokerCredentials | undefined
  #loading: AbortController | undefined
  #ready = Promise.resolve()

  /** Resolves when the latest layout is drawn, and rejects if it cannot be read. */
  get ready(): Promise<void> {
    return this.#ready
  }

  /** The URL of a layout. */
  get src(): string {
    return this.getAttribute('src') ?? ''
  }

  set src(url: string) {
    this.setAttribute('src', url)
  }

  /** A layout, as an object or as text. Of this and `src`, the last one set is shown. */
  get layout(): string | object | undefined {
    return this.#layout
  }

  set layout(layout: string | object | undefined) {
    this.#layout = layout ?? undefined
    this.#load({ layout: this.#layout })
  }

  /** The mixer to drive. Without it: the one that `for` names, or else the document's only one. */
  get mixer(): Mixer | undefined {
    return this.#mixer
  }

  set mixer(mixer: Mixer | undefined) {
    this.#mixer = mixer ?? undefined
    this.#body?.relink()
  }

  /** `dark` or `light`. */
  get theme(): string {
    return this.getAttribute('theme') ?? ''
  }

  set theme(theme: string) {
    this.setAttribute('theme', theme)
  }

  /** The ws:// or wss:// URL of a broker on which to sync the values. */
  get broker(): string {
    return this.getAttribute('broker') ?? ''
  }

  set broker(text: string) {
    this.setAttribute('broker', text)
  }

  /** What goes before a path to make its topic. */
  get base(): string {
    return this.getAttribute('base') ?? ''
  }

  set base(text: string) {
    this.setAttribute('base', text)
  }

  /** `val` sends `{val, ts, GUID}`, and `value` sends `{value, full_id}`. Both are always read. */
  get payload(): string {
    return this.getAttribute('payload') ?? ''
  }

  set payload(text: string) {
    this.setAttribute('payload', text)
  }

  /** For the broker. It has no attribute, which would put a password in the markup. */
  get credentials(): BrokerCredentials | undefined {
    return this.#credentials
  }

  set credentials(credentials: BrokerCredentials | undefined) {
    this.#credentials = credentials ?? undefined
    this.#drawSoon()
  }

  get(path: string): PanelValue {
    return this.#values().get(path)
  }

  /** Like setting an input's value, this sends no `change` event. */
  set(path: string, value: PanelValue): void {
    this.#values().set(path, value)
  }

  connectedCallback(): void {
    upgradeProperties(this)
    this.#body?.draw()
  }

  disconnectedCallback(): void {
    // Wait a microtask: an element that is only being moved will have been reconnected by then.
    this.#drawSoon()
  }

  attributeChangedCallback(name: string, _before: string | null, now: string | null): void {
    if (name === 'for') this.#body?.relink()
    else if (SYNC_ATTRIBUTES.includes(name)) this.#drawSoon()
    else if (name === 'theme') {
      if (now) this.dataset.theme = now
      else delete this.dataset.theme
    } else if (now) {
      this.#layout = undefined
      this.#load({ url: now })
    } else if (this.#layout === undefined) this.#load({})
  }

  /** Redraws in a microtask, after the calling script has finished setting properties. */
  #drawSoon(): void {
    queueMicrotask(() => this.#body?.draw())
  }

  #values(): NonNullable<PanelBody['values']> {
    if (!this.#body?.values)
      throw new Error('This panel has no layout yet. Give it one, and await its `ready`.')
    return this.#body.values
  }

  #load(source: PanelSource): void {
    this.#loading?.abort()
    this.#loading = new AbortController()
    this.#ready = this.#show(source, this.#loading.signal)
    // The error is shown and sent as an event, so a page need not wait on `ready`.
    this.#ready.catch(() => {})
  }

  async #show(source: PanelSource, signal: AbortSignal): Promise<void> {
    try {
      const { PanelBody } = await import('./panel-body.tsx')
      this.#body ??= new PanelBody(this, this.#root)
      await this.#body.load(source, signal)
    } catch (error) {
      if (signal.aborted) return this.#ready
      const { message } = error as Error
      if (this.#body) this.#body.fail(message)
      else this.#root.textContent = `The panel could not be loaded. ${message}`
      this.dispatchEvent(new ErrorEvent('error', { error, message }))
      throw error
    }
  }
}
