import { signal } from '@preact/signals'

/** For show mode: goes full screen, holds a wake lock, and asks before the page is closed. */
export class ShowScreen {
  readonly fullscreen = signal(false)
  /** Undefined until the browser has answered. */
  readonly awake = signal<boolean | undefined>(undefined)
  readonly #host: Element
  readonly #listeners = new AbortController()
  #wakeLock: WakeLockSentinel | undefined

  constructor(host: Element) {
    this.#host = host
    const { signal } = this.#listeners
    host.toggleAttribute('data-show-mode', true)
    // The browser releases a wake lock whenever the page is hidden.
    document.addEventListener('visibilitychange', () => void this.#keepAwake(), { signal })
    document.addEventListener('fullscreenchange', () => this.#updateFullscreen(), { signal })
    // Safari may grant a wake lock only after a user gesture.
    host.addEventListener('click', () => this.awake.peek() || void this.#keepAwake(), { signal })
    addEventListener('beforeunload', (event) => event.preventDefault(), { signal })
    void this.#keepAwake()
    this.#updateFullscreen()
    this.enterFullscreen()
  }

  /**
   * The element to show full screen. In the standalone application that is the whole page, which may have a panel
   * beside the console.
   */
  get #fullscreenTarget(): Element {
    return this.#host.closest('[data-gangway-app]') ?? this.#host
  }

  /** An iPhone has no full screen for pages, and any browser may refuse it. `fullscreen` then stays false. */
  enterFullscreen(): void {
    if (document.fullscreenEnabled) this.#fullscreenTarget.requestFullscreen().catch(() => {})
  }

  close(): void {
    this.#listeners.abort()
    this.#host.removeAttribute('data-show-mode')
    void this.#wakeLock?.release()
    if (this.fullscreen.peek()) document.exitFullscreen().catch(() => {})
  }

  #updateFullscreen(): void {
    this.fullscreen.value = this.#fullscreenTarget.matches(':fullscreen')
  }

  async #keepAwake(): Promise<void> {
    if (document.hidden) return
    const lock = await navigator.wakeLock?.request('screen').catch(() => undefined)
    if (this.#listeners.signal.aborted) return lock?.release()
    const earlier = this.#wakeLock
    this.#wakeLock = lock
    void earlier?.release()
    this.awake.value = lock !== undefined
    lock?.addEventListener('release', () => {
      if (this.#wakeLock === lock) this.awake.value = false
    })
  }
}
