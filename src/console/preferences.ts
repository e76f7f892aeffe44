import { signal } from '@preact/signals'

export type Theme = 'dark' | 'light'

const KEY = 'gangway-preferences'

/** The user's settings for the console. They are not part of any mix. */
export class Preferences {
  readonly theme = signal<Theme>('dark')
  /** One drag of an LTP moves both level and pan. */
  readonly freestyle = signal(false)
  /** The broker that was last entered. Credentials are never stored. */
  readonly broker = signal<{ readonly url: string; readonly prefix: string } | undefined>(undefined)
  /** The name of the MIDI port that is a Mackie Control, if any. */
  readonly mackiePort = signal('')

  /**
   * Loads the preferences from localStorage, and saves each change. Without storage they last until the page
   * closes.
   */
  persist(): void {
    try {
      const { theme, freestyle, broker, mackiePort } = JSON.parse(localStorage.getItem(KEY) ?? '{}')
      if (theme === 'light' || theme === 'dark') this.theme.value = theme
      this.freestyle.value = freestyle === true
      if (typeof broker?.url === 'string' && typeof broker.prefix === 'string') this.broker.value = broker
      if (typeof mackiePort === 'string') this.mackiePort.value = mackiePort
    } catch {}
    const save = (): void => {
      try {
        localStorage.setItem(
          KEY,
          JSON.stringify({
            theme: this.theme.peek(),
            freestyle: this.freestyle.peek(),
            broker: this.broker.peek(),
            mackiePort: this.mackiePort.peek(),
          }),
        )
      } catch {}
    }
    this.theme.subscribe(save)
    this.freestyle.subscribe(save)
    this.broker.subscribe(save)
    this.mackiePort.subscribe(save)
  }

  toggleTheme(): void {
    this.theme.value = this.theme.peek() === 'dark' ? 'light' : 'dark'
  }

  toggleFreestyle(): void {
    this.freestyle.value = !this.freestyle.peek()
  }
}
