import { createGang, type Gang, gangChildren, moveGang, moveGangChild } from '../gca/gang.ts'

const near = (a: number, b: number): boolean => Math.abs(a - b) < 1e-6

/**
 * Updates a gang to match its children's values, which may have been changed elsewhere, keeping as many of its offsets
 * as possible.
 */
export function followChildren(
  before: Gang | undefined,
  range: Gang['range'],
  children: readonly number[],
): Gang {
  const seen = createGang(range, children)
  if (before?.range.min !== range.min || before.range.max !== range.max) return seen
  const now = gangChildren(seen)
  const explains = (gang: Gang): boolean => gangChildren(gang).every((child, at) => near(child, now[at]!))
  if (explains(before)) return before
  // The children may all have moved by the same amount, as on an undo. Any child that is not at an end stop gives that
  // amount.
  const free = now.findIndex((child) => child > range.min && child < range.max)
  const shifted = free < 0 ? before : moveGang(before, now[free]! - before.offsets[free]!)
  if (explains(shifted)) return shifted
  const earlier = gangChildren(before)
  return now.reduce(
    (gang, child, at) => (near(child, earlier[at]!) ? gang : moveGangChild(gang, at, child)),
    before,
  )
}
