import { useState } from 'preact/hooks'
import { type Scale, snapTo } from '../../mix/scales/scale.ts'
import type { UnsnappedPosition } from './value-editor.ts'

/**
 * Lets a knob on a stepped scale stay where it was left, between steps, for as long as that position still snaps to its
 * value.
 */
export function useUnsnappedPosition(scale: Scale, value: number): UnsnappedPosition {
  const [remembered, remember] = useState<number>()
  const fits =
    scale.discrete && remembered !== undefined && scale.fromPosition(remembered) === snapTo(scale, value)
  return {
    position: fits ? remembered : scale.toPosition(value),
    remember: (position) => remember(scale.discrete && position),
  }
}
