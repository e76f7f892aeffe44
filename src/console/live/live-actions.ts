import { addInputChannel } from '../../mix/edits/input-edits.ts'
import type { ConsoleState } from '../console-state.ts'

export function newInputChannel(state: ConsoleState): void {
  state.edit(addInputChannel)
  state.show('inputs')
  void state.session.input.open()
}
