/** The seconds between labels, and the number of grid divisions between them. */
const STEPS: readonly (readonly [seconds: number, parts: number])[] = [
  ...[0.001, 0.01, 0.1, 1].flatMap(
    (unit) =>
      [
        [unit, 4],
        [2 * unit, 4],
        [5 * unit, 5],
      ] as const,
  ),
  ...[1, 60].flatMap(
    (unit) =>
      [
        [10 * unit, 5],
        [15 * unit, 3],
        [30 * unit, 3],
      ] as const,
  ),
  [60, 4],
  [120, 4],
  [300, 5],
  [3600, 4],
  [7200, 4],
  [21600, 6],
]
const MIN_GAP_PX = 76

export interface RulerSteps {
  readonly labelSeconds: number
  readonly gridSeconds: number
  readonly decimals: number
}

/** The smallest round interval at which the labels do not overlap. */
export function rulerSteps(secondsPerPx: number): RulerSteps {
  const [labelSeconds, parts] =
    STEPS.toSorted(([a], [b]) => a - b).find(([seconds]) => seconds / secondsPerPx >= MIN_GAP_PX) ??
    STEPS.at(-1)!
  const decimals = Math.max(0, -Math.floor(Math.log10(labelSeconds)))
  return { labelSeconds, gridSeconds: labelSeconds / parts, decimals }
}

/** The multiples of a step, from the one at or before `from`. */
export function timesBetween(fromSeconds: number, toSeconds: number, stepSeconds: number): number[] {
  const first = Math.floor(fromSeconds / stepSeconds)
  const count = Math.ceil(toSeconds / stepSeconds) - first
  return Array.from({ length: count }, (_, index) => (first + index) * stepSeconds)
}
