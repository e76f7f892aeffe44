import { writeMix } from '../../mix/file/mix-file.ts'
import { EMPTY_MIX } from '../../mix/mix.ts'
import type { ConsoleState } from '../console-state.ts'

/** Runs an action that replaces the open mix. It asks for confirmation first, unless that mix is autosaved or empty. */
export function replaceMix(state: ConsoleState, action: string, proceed: () => void): void {
  if (!state.checkEditable()) return
  const autosave = state.mixes.peek()?.autosave
  const safe = autosave && !autosave.failure.peek()
  if (!safe && state.channels.peek().size) state.dialog.value = { action, proceed }
  else proceed()
}

export function newMix(state: ConsoleState): void {
  replaceMix(state, 'Start a new mix', () => void state.importer.load(writeMix(EMPTY_MIX)))
}
