import type { ConsoleState } from '../console/console-state.ts'
import { reportFailure } from '../console/file-actions.ts'
import type { Mixer } from '../mixer/mixer.ts'
import type { SavedMixes } from '../mixer/saving/saved-mixes.ts'

/** What the `persist` attribute starts. The code that saves is fetched only now. */
export class Persistence {
  readonly #state: ConsoleState
  readonly #mixes: Promise<SavedMixes>
  #settled: Promise<unknown> = Promise.resolve()

  constructor(mixer: Mixer, state: ConsoleState, elementId: string) {
    const place = `${location.pathname.replace(/index\.html$/, '')}#${elementId}`
    this.#state = state
    this.#mixes = import('../console/mixes/start-saving.ts').then(
      ({ startSaving }) => startSaving(state, place),
      (cause) => {
        throw new Error('Their code could not be fetched, so nothing is saved. Reload the page.', { cause })
      },
    )
    // The saved mix counts among what the mixer has been asked to load.
    Object.defineProperty(mixer, 'ready', {
      get: (): Promise<void> => this.#settled.then(() => state.importer.idle).then(() => {}),
    })
  }

  /** For an element with no `src`. */
  restore(): void {
    const { importer, session } = this.#state
    const [asked, mix] = [importer.idle, session.mix.peek()]
    this.#run((mixes) => mixes.restore(() => importer.idle === asked && session.mix.peek() === mix))
  }

  /** For each load of `src`, which reports its own failure. */
  resume(loaded: Promise<boolean>): void {
    this.#run((mixes) => mixes.resume(loaded))
  }

  #run(work: (mixes: SavedMixes) => Promise<void>): void {
    // A page on plain HTTP has its own notice.
    const report = isSecureContext ? reportFailure(this.#state, 'Saved mixes') : (): void => {}
    this.#settled = this.#mixes.then(work).catch(report)
  }
}
