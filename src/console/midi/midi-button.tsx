import type { ComponentType, JSX } from 'preact'
import { useConsole } from '../console-state.ts'
import { Lazy } from '../parts/lazy.tsx'

const loadLearnBar = async (): Promise<ComponentType> => (await import('./learn-bar.tsx')).LearnBar

/** For the top bar. It is lit while learning. */
export function MidiButton(): JSX.Element {
  const state = useConsole()
  const learning = state.midi.control.value?.learner.active.value
  return (
    <button
      type="button"
      class={`button midi-button ${learning ? 'primary' : ''}`}
      onClick={() => state.open('midi')}
    >
      MIDI
    </button>
  )
}

export function MidiLearning(): JSX.Element | undefined {
  return useConsole().midi.control.value?.learner.active.value ? <Lazy load={loadLearnBar} /> : undefined
}
