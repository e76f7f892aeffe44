/**
 * - `push`: on while held.
 * - `toggle`: each click goes to the next state.
 * - `power-window`: a tap latches, a hold is momentary.
 * - `latching`: a tap is momentary, a hold latches.
 */
export const BUTTON_BEHAVIOURS = ['push', 'toggle', 'power-window', 'latching'] as const

export type ButtonBehaviour = (typeof BUTTON_BEHAVIOURS)[number]

const HOLD_MS = 300

export function stateOnPress(behaviour: ButtonBehaviour, before: number, states: number): number {
  return behaviour === 'push' ? 1 : (before + 1) % states
}

export function stateOnRelease(
  behaviour: ButtonBehaviour,
  before: number,
  states: number,
  heldMs: number,
): number {
  if (behaviour === 'push') return 0
  const hold = heldMs > HOLD_MS
  // Any press releases a latched button. Otherwise a tap would switch it off only briefly, and look like a failure.
  const momentary = behaviour === 'power-window' ? hold : behaviour === 'latching' && !hold && before === 0
  return momentary ? before : stateOnPress(behaviour, before, states)
}
