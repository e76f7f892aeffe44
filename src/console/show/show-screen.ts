import { signal } from '@preact/signals'

/** For show mode: goes full screen, holds a wake lock, and asks before the page is closed. */
export class ShowScreen {
  readonly full = signal(false)
  /** Undefined until the browser has answered. */
  readonly awake = signal<boolean | undefined>(undefined)
  readonly #host: Element
  readonly #life = new AbortController()
  #wakeLock: WakeLockSentinel | undefined

  constructor(host: Element) {
    this.#host = host
    const { signal } = this.#life
    host.toggleAttribute('data-show-mode', true)
    // The browser releases a wake lock whenever the page is hidden.
    document.addEventListener('visibilitychange', () => void this.#keepAwake(), { signal })
    document.addEventListener('fullscreenchange', () => this.#noteFull(), { signal })
    // Safari may grant a wake lock only after a user gesture.
    host.addEventListener('click', () => this.awake.peek() || void this.#keepAwake(), { signal })
    addEventListener('beforeunload', (event) => event.preventDefault(), { signal })
    void this.#keepAwake()
    this.#noteFull()
    this.fill()
  }

  /**
   * The element to show full screen. In the standalone application that is the whole page, which may have a panel
   * beside the console.
   */
  get #frame(): Element {
    return this.#host.closest('[data-gangway-app]') ?? this.#host
  }

  /** An iPhone has no full screen for pages, and any browser may refuse it. `full` then stays false. */
  fill(): void {
    if (document.fullscreenEnabled) this.#frame.requestFullscreen().catch(() => {})
  }

  close(): void {
    this.#life.abort()
    this.#host.removeAttribute('data-show-mode')
    void this.#wakeLock?.release()
    if (this.full.peek()) document.exitFullscreen().catch(() => {})
  }

  #noteFull(): void {
    this.full.value = this.#frame.matches(':fullscreen')
  }

  async #keepAwake(): Promise<void> {
    if (document.hidden) return
    const lock = await navigator.wakeLock?.request('screen').catch(() => undefined)
    if (this.#life.signal.aborted) return lock?.release()
    const earlier = this.#wakeLock
    this.#wakeLock = lock
    void earlier?.release()
    this.awake.value = lock !== undefined
    lock?.addEventListener('release', () => {
      if (this.#wakeLock === lock) this.awake.value = false
    })
  }
}
