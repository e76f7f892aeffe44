import type { Quantity } from './quantity.ts'
import { clamp } from './scale.ts'

export const LINK_TYPES = ['linked', 'left', 'right', 'left-right'] as const
export type LinkType = (typeof LINK_TYPES)[number]

/** How a super knob drives one parameter. */
export interface Link {
  readonly type: LinkType
  readonly inverted?: boolean
}

/** A parameter's position, 0..1, with its super knob at `knob`, 0..1. */
export function linkPosition({ type, inverted }: Link, knob: number, neutralPosition = 0.5): number {
  const swing = 2 * clamp(knob, 0, 1) - 1
  if (type === 'linked') {
    // The knob is what is inverted, so that its centre still meets the neutral value.
    const toward = inverted ? -swing : swing
    // A neutral value at an end would leave half of the knob dead.
    const centre = neutralPosition > 0 && neutralPosition < 1 ? neutralPosition : 0.5
    return centre + toward * (toward < 0 ? centre : 1 - centre)
  }
  const position = { left: Math.min(1, swing + 1), right: Math.max(0, swing), 'left-right': Math.abs(swing) }[
    type
  ]
  return inverted ? 1 - position : position
}

/** A parameter's value with its super knob at `knob`. Its neutral value is its detent, else its reset value. */
export function linkValue(link: Link, knob: number, { scale, detent, resetValue }: Quantity): number {
  const neutral = detent ?? resetValue
  const position = linkPosition(link, knob, scale.toPosition(neutral))
  return position === scale.toPosition(neutral) ? neutral : scale.fromPosition(position)
}
