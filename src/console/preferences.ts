import { signal } from '@preact/signals'

export type Theme = 'dark' | 'light'

const KEY = 'gangway-preferences'

/** How a person likes the console, as opposed to anything about a mix. */
export class Preferences {
  readonly theme = signal<Theme>('dark')
  /** One drag of an LTP moves both level and pan. */
  readonly freestyle = signal(false)

  /** Takes them from this browser's storage, and keeps them there. Without storage they last until the page closes. */
  persist(): void {
    try {
      const { theme, freestyle } = JSON.parse(localStorage.getItem(KEY) ?? '{}')
      if (theme === 'light' || theme === 'dark') this.theme.value = theme
      this.freestyle.value = freestyle === true
    } catch {}
    const save = (): void => {
      try {
        localStorage.setItem(
          KEY,
          JSON.stringify({ theme: this.theme.peek(), freestyle: this.freestyle.peek() }),
        )
      } catch {}
    }
    this.theme.subscribe(save)
    this.freestyle.subscribe(save)
  }

  toggleTheme(): void {
    this.theme.value = this.theme.peek() === 'dark' ? 'light' : 'dark'
  }

  toggleFreestyle(): void {
    this.freestyle.value = !this.freestyle.peek()
  }
}
