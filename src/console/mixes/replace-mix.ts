import { writeMix } from '../../mix/file/mix-file.ts'
import { EMPTY_MIX } from '../../mix/mix.ts'
import type { ConsoleState } from '../console-state.ts'

/** Asks first, unless the mix that is open will stay in the list. */
export function replaceMix(state: ConsoleState, action: string, proceed: () => void): void {
  if (!state.mayEdit()) return
  const autosave = state.mixes.peek()?.autosave
  const safe = autosave && !autosave.failure.peek()
  if (!safe && state.channels.peek().size) state.dialog.value = { action, proceed }
  else proceed()
}

export function newMix(state: ConsoleState): void {
  replaceMix(state, 'Start a new mix', () => void state.importer.load(writeMix(EMPTY_MIX)))
}
