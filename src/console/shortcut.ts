import type { ConsoleState } from './console-state.ts'

export interface Shortcut {
  /** In the format that `keyComboOf` returns. Ctrl also matches Cmd. */
  readonly keys: readonly string[]
  readonly description: string
  readonly repeats?: true
  run(state: ConsoleState): void
}
