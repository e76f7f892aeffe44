import { ConsoleState } from '../console/console-state.ts'
import type { Theme } from '../console/preferences.ts'
import type { MixerParts } from '../mixer/mixer.ts'

export { Console } from '../console/console.tsx'
export { consoleStyles } from '../console/styles.ts'

/** `data-gallery` and `data-server` are the application's own hooks, and no part of the element's interface. */
export function startConsole(host: HTMLElement, parts: MixerParts, theme: Theme): ConsoleState {
  parts.session.throwIfDisposed()
  const state = new ConsoleState(parts)
  state.preferences.theme.value = theme
  if (host.hasAttribute('persist')) state.preferences.persist()
  state.galleryUrl = host.dataset.gallery
  void state.connection.start(host.dataset.server)
  return state
}
