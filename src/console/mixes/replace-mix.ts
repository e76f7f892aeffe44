import { EMPTY_MIX } from '../../mix/mix.ts'
import { writeMix } from '../../mix/mix-file.ts'
import type { ConsoleState } from '../console-state.ts'

export function replaceMix(state: ConsoleState, action: string, proceed: () => void): void {
  if (state.channels.peek().size) state.dialog.value = { action, proceed }
  else proceed()
}

export function newMix(state: ConsoleState): void {
  replaceMix(state, 'Start a new mix', () => void state.importer.load(writeMix(EMPTY_MIX)))
}
