import { formatPlain, type Quantity } from '../../mix/scales/quantity.ts'
import type { Scale } from '../../mix/scales/scale.ts'

const MAX_TICKS = 200

export interface Tick {
  readonly position: number
  readonly text: string
  /** Whether this is the scale's reference mark, such as unity gain. */
  readonly reference: boolean
}

/**
 * Evenly spaced tick values from the minimum up: `interval` apart, or a tenth of the range if that would give too many.
 */
export function evenValues({ min, max }: Scale, interval = 0): number[] {
  const step = interval >= (max - min) / MAX_TICKS ? interval : (max - min) / 10
  const count = Math.floor((max - min) / step + 1e-9) + 1
  return Array.from({ length: count }, (_, index) => Number((min + index * step).toFixed(10)))
}

/** A quantity's tick values: its scale points or its marks, or else its range divided into `parts`. */
export function tickValues({ scale, points, marks }: Quantity, parts = 10): readonly number[] {
  if (points?.length) return points.map((point) => point.value)
  const values = marks ?? evenValues(scale, (scale.max - scale.min) / parts)
  return scale.discrete ? values.map(scale.discrete.snap) : values
}

export function ticksOf(quantity: Quantity, values: readonly number[]): Tick[] {
  const { scale, detent, resetValue, formatTick = formatPlain } = quantity
  return [...new Set(values)]
    .filter((value) => value >= scale.min && value <= scale.max)
    .map((value) => ({
      position: scale.toPosition(value),
      text: formatTick(value),
      reference: value === (detent ?? resetValue),
    }))
}

/** The ticks whose labels stay `gap` apart, counting outward from the reference so that spacing is even. */
export function legible(ticks: readonly Tick[], gap: number): Set<Tick> {
  const origin = ticks.find((tick) => tick.reference)?.position ?? 0
  const kept: Tick[] = []
  for (const tick of ticks.toSorted(
    (a, b) => Math.abs(a.position - origin) - Math.abs(b.position - origin),
  )) {
    if (kept.every((other) => Math.abs(other.position - tick.position) >= gap)) kept.push(tick)
  }
  return new Set(kept)
}
