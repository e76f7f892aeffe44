import type { Breakpoint } from '../mix.ts'

/**
 * Ramer–Douglas–Peucker simplification: drops points within `tolerance` of the line between the points that are kept.
 * `distance` measures the difference between two values.
 */
export function thin(
  points: readonly Breakpoint[],
  distance: (a: number, b: number) => number,
  tolerance: number,
): Breakpoint[] {
  const line = points as readonly (readonly [number, number])[]
  const kept = new Set([0, line.length - 1])
  const spans: [number, number][] = [[0, line.length - 1]]
  for (const [first, last] of spans) {
    const [fromTime, from] = line[first]!
    const [toTime, to] = line[last]!
    let worst = { index: -1, error: tolerance }
    for (let index = first + 1; index < last; index++) {
      const [time, value] = line[index]!
      const error = distance(value, from + (to - from) * ((time - fromTime) / (toTime - fromTime) || 0))
      if (error > worst.error) worst = { index, error }
    }
    if (worst.index < 0) continue
    kept.add(worst.index)
    spans.push([first, worst.index], [worst.index, last])
  }
  return points.filter((_, index) => kept.has(index))
}
