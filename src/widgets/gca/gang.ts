import { clamp, type Scale } from '../../mix/scales/scale.ts'

type Range = Pick<Scale, 'min' | 'max'>

/**
 * The state of a standalone GCA. Children are clamped only when read, so reaching an end stop does not lose their
 * balance.
 */
export interface Gang {
  readonly range: Range
  /** The cap's value: the children's mean. */
  readonly value: number
  readonly offsets: readonly number[]
}

function centredOnMean(range: Range, children: readonly number[]): Gang {
  const mean = children.reduce((sum, child) => sum + child, 0) / Math.max(1, children.length)
  const value = clamp(mean, range.min, range.max)
  return { range, value, offsets: children.map((child) => child - value) }
}

/** A gang of children at these values, each clamped to the range. */
export function createGang(range: Range, children: readonly number[]): Gang {
  return centredOnMean(
    range,
    children.map((child) => clamp(child, range.min, range.max)),
  )
}

/** Each child's value, within the range. */
export function gangChildren({ range, value, offsets }: Gang): number[] {
  return offsets.map((offset) => clamp(value + offset, range.min, range.max))
}

/** Moves the cap, and every child by the same amount. */
export function moveGang(gang: Gang, value: number): Gang {
  return { ...gang, value: clamp(value, gang.range.min, gang.range.max) }
}

/** Moves one child. The others stay where they are, even those that lie beyond an end stop. */
export function moveGangChild({ range, value, offsets }: Gang, index: number, child: number): Gang {
  return centredOnMean(
    range,
    offsets.map((offset, at) => (at === index ? clamp(child, range.min, range.max) : value + offset)),
  )
}
