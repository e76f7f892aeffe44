import type { ConsoleState } from './console-state.ts'

export interface Shortcut {
  /** As `chordOf` spells them. Ctrl stands for Cmd too. */
  readonly keys: readonly string[]
  readonly does: string
  readonly repeats?: true
  run(state: ConsoleState): void
}
