import type { ConsoleState } from '../console/console-state.ts'
import { reportFailure } from '../console/report-failure.ts'
import type { MixerParts } from '../mixer/mixer.ts'
import type { SavedMixes } from '../mixer/saving/saved-mixes.ts'

/** Implements the `persist` attribute. The code for saving is loaded only when this is constructed. */
export class Persistence {
  readonly #parts: MixerParts
  readonly #mixes: Promise<SavedMixes>

  constructor(parts: MixerParts, state: Promise<ConsoleState>, elementId: string) {
    const place = `${location.pathname.replace(/index\.html$/, '')}#${elementId}`
    this.#parts = parts
    this.#mixes = Promise.all([import('../console/mixes/start-saving.ts'), state]).then(
      ([{ startSaving }, ready]) => startSaving(ready, place),
      (cause) => {
        throw new Error('The code for saving could not be loaded, so nothing is saved. Reload the page.', {
          cause,
        })
      },
    )
  }

  /** For an element with no `src` and no tracks. */
  restore(): Promise<void> {
    const { importer, session } = this.#parts
    const [asked, mix] = [importer.idle, session.mix.peek()]
    return this.#run((mixes) => mixes.restore(() => importer.idle === asked && session.mix.peek() === mix))
  }

  /** For each load of `src` or of the tracks, which reports its own failure. */
  resume(loaded: Promise<boolean>): Promise<void> {
    return this.#run((mixes) => mixes.resume(loaded))
  }

  #run(work: (mixes: SavedMixes) => Promise<void>): Promise<void> {
    // A page on plain HTTP has its own notice.
    const report = isSecureContext ? reportFailure(this.#parts, 'Saved mixes') : (): void => {}
    return this.#mixes.then(work).catch(report)
  }
}
