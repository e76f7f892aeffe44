import { createGang, type Gang, gangChildren, moveGang, moveGangChild } from '../gca/gang.ts'

const near = (a: number, b: number): boolean => Math.abs(a - b) < 1e-6

/** The gang that explains these children, which anyone may have moved, with as many of the old offsets as can stay. */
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
  // They may have moved as one, as on an undo. A child that is off the end stops tells how far.
  const free = now.findIndex((child) => child > range.min && child < range.max)
  const shifted = free < 0 ? before : moveGang(before, now[free]! - before.offsets[free]!)
  if (explains(shifted)) return shifted
  const earlier = gangChildren(before)
  return now.reduce(
    (gang, child, at) => (near(child, earlier[at]!) ? gang : moveGangChild(gang, at, child)),
    before,
  )
}
