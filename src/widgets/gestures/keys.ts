import type { Quantity } from '../../mix/scales/quantity.ts'
import { clamp } from '../../mix/scales/scale.ts'
import { wrapPosition } from './gesture-position.ts'

type StepSize = 'small' | 'normal' | 'large'

const STEP_FRACTIONS: Readonly<Record<StepSize, number>> = { small: 0.001, normal: 0.01, large: 0.1 }
const DIRECTIONS: Readonly<Record<string, number>> = {
  ArrowUp: 1,
  ArrowRight: 1,
  PageUp: 1,
  ArrowDown: -1,
  ArrowLeft: -1,
  PageDown: -1,
}

function step(quantity: Quantity, value: number, direction: number, size: StepSize, wraps: boolean): number {
  const { scale, steps, lowestStep } = quantity
  if (!steps) {
    const position = scale.toPosition(value) + direction * STEP_FRACTIONS[size]
    return scale.fromPosition(wraps ? wrapPosition(position) : position)
  }
  const next = value + direction * steps[size]
  const span = scale.max - scale.min
  if (wraps) return scale.min + span * wrapPosition((next - scale.min) / span)
  if (lowestStep !== undefined && next < lowestStep) return direction > 0 ? lowestStep : scale.min
  return next
}

/** The value after a key press, or undefined if a slider does not use that key. */
export function valueAfterKey(
  { key, shiftKey }: Pick<KeyboardEvent, 'key' | 'shiftKey'>,
  quantity: Quantity,
  value: number,
  wraps: boolean,
): number | undefined {
  const { scale } = quantity
  const { min, max, discrete } = scale
  if (key === 'Home') return min
  if (key === 'End') return max
  const direction = DIRECTIONS[key]
  if (direction === undefined) return undefined
  const [coarse, fine]: [StepSize, StepSize] = key.startsWith('Page')
    ? ['large', 'normal']
    : ['normal', 'small']
  const next = step(quantity, value, direction, shiftKey ? fine : coarse, wraps && !discrete)
  // Rounded so that ten steps of 0.1 make 1.
  const rounded = clamp(Number(next.toFixed(10)), min, max)
  if (!discrete) return rounded
  // On a stepped scale a key always moves to another value, however small its step.
  const [from, to] = [discrete.snap(value), scale.fromPosition(scale.toPosition(rounded))]
  if ((to - from) * direction > 0) return to
  const neighbour = discrete.next(from, direction)
  if (neighbour !== from || !wraps) return neighbour
  return direction > 0 ? min : max
}

/** Keys with Ctrl, Cmd or Alt are left for the page's shortcuts. */
export function isShortcut(event: KeyboardEvent): boolean {
  return event.ctrlKey || event.metaKey || event.altKey
}
