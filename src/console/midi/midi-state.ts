import { computed, effect, signal } from '@preact/signals'
import type { MidiControl } from '../../control/midi/midi-control.ts'
import type { Problem } from '../../mixer/problems.ts'
import type { LocalDeskState } from '../local-desk-state.ts'

const NOT_ALLOWED: Problem = {
  name: 'MIDI',
  reason: 'Controllers do nothing until this browser allows MIDI. Open MIDI to ask it.',
}

/**
 * Loads the MIDI code on first need: when the user asks, a mix has mappings, or a Mackie port is in the
 * preferences.
 */
export class MidiState {
  readonly control = signal<MidiControl | undefined>(undefined)
  readonly #desk: LocalDeskState

  constructor(desk: LocalDeskState) {
    this.#desk = desk
    const { session, preferences } = desk
    const mappings = computed(() => session.mix.value.rest.midi)
    const stop = effect(() => {
      if (mappings.value !== undefined || preferences.mackiePort.value) void this.#resume()
    })
    // Show mode ends MIDI learn, because adding a mapping edits the mix.
    const stopWatchingShowMode = desk.showMode.subscribe(
      (on) => on && this.control.peek()?.learner.setActive(false),
    )
    session.disposeSignal.addEventListener('abort', () => {
      stop()
      stopWatchingShowMode()
    })
  }

  async load(): Promise<MidiControl> {
    const { MidiControl } = await import('../../control/midi/midi-control.ts')
    const desk = this.#desk
    const { session, selection, preferences } = desk
    session.throwIfDisposed()
    const control =
      this.control.peek() ??
      new MidiControl(session, {
        browser: navigator,
        selection,
        onRefusal: (reason) => desk.showHint(reason),
      })
    control.useMackie(preferences.mackiePort.peek())
    this.control.value = control
    return control
  }

  /** May prompt for permission. */
  async connect(): Promise<void> {
    this.#desk.session.problems.dismiss((problem) => problem === NOT_ALLOWED)
    await (await this.load()).connect()
  }

  async #resume(): Promise<void> {
    const { problems } = this.#desk.session
    try {
      const control = await this.load()
      await control.resume()
      const { state } = control.status.peek()
      if (state === 'off' || state === 'failed') problems.add(NOT_ALLOWED)
    } catch {
      problems.add({
        name: 'MIDI',
        reason: 'MIDI support could not be loaded, so controllers will not work.',
      })
    }
  }
}
