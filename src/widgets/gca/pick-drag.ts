import { clamp } from '../../mix/scales/scale.ts'
import type { Drag } from '../gestures/gestures.ts'

/** The sideways distance that selects the next bar, however thin the bars are. */
const PICK_PX = 16
const SETTLE_PX = 8

/**
 * A touch drag on a GCA's bars. A fingertip covers several, so sliding sideways picks one, and moving up or down starts
 * to drag it.
 */
export function pickThenDrag(
  firstIndex: number,
  count: number,
  onPick: (index: number) => void,
  dragOf: (index: number) => Drag,
): Drag {
  let place = firstIndex
  let risePx = 0
  let drag: Drag | undefined
  return {
    move(motion) {
      if (drag) {
        drag.move(motion)
      } else if (Math.abs(motion.rightPx) > Math.abs(motion.upPx)) {
        place = clamp(place + motion.rightPx / PICK_PX, 0, count - 1)
        risePx = 0
        onPick(Math.round(place))
      } else {
        risePx += motion.upPx
        if (Math.abs(risePx) < SETTLE_PX) return
        drag = dragOf(Math.round(place))
        drag.move({ ...motion, upPx: risePx })
      }
    },
    end: () => (drag ?? dragOf(Math.round(place))).end(),
  }
}
