import { useState } from 'preact/hooks'
import { type Scale, snapTo } from '../../mix/scales/scale.ts'
import type { Rest } from './value-editor.ts'

/** A continuous control on a stepped scale stays where the hand left it, for as long as that means its value. */
export function useRest(scale: Scale, value: number): Rest {
  const [kept, keep] = useState<number>()
  const fits = scale.discrete && kept !== undefined && scale.fromPosition(kept) === snapTo(scale, value)
  return {
    position: fits ? kept : scale.toPosition(value),
    keep: (position) => keep(scale.discrete && position),
  }
}
