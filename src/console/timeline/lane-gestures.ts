import { addPoint, drawStroke, indexForPoint, laneValue, movePoint } from '../../mix/edits/lane-edits.ts'
import type { Breakpoint, Mix } from '../../mix/mix.ts'
import { laneScale } from './lane-geometry.ts'
import type { Row } from './rows.ts'
import { timeSnapper } from './snapping.ts'
import { placePoint } from './timeline-actions.ts'
import type { PointerPosition, PressHandlers } from './timeline-pointers.ts'
import type { TimelineState } from './timeline-state.ts'

/** A dragged point keeps its exact time, or its exact value, until the pointer has moved this far on that axis. */
const DEAD_ZONE_PX = 3

/**
 * `index` is the point that was pressed. If it is undefined, the line was pressed, and a drag creates a point
 * there.
 */
export function pressPoint(
  timeline: TimelineState,
  row: Row,
  start: PointerPosition,
  index?: number,
): PressHandlers {
  const address = row.address!
  const { mix, view } = timeline
  const scale = laneScale(address, row.heightPx)
  const point: Breakpoint =
    index === undefined
      ? [start.seconds, laneValue(mix, address, start.seconds)]
      : mix.automation.get(address)![index]!
  const pointIndex = index ?? indexForPoint(mix, address, start.seconds)
  const withPoint = (before: Mix): Mix => (index === undefined ? addPoint(before, address, point) : before)
  const snap = timeSnapper(timeline, point[0])
  const select = (): void => {
    timeline.selected.value = { kind: 'point', address, index: pointIndex }
  }
  timeline.cursor.value = address
  return {
    drag({ seconds, yPx, bypassSnap }): void {
      const [deltaSeconds, deltaYPx] = [seconds - start.seconds, yPx - start.yPx]
      const time =
        Math.abs(deltaSeconds) < DEAD_ZONE_PX * view.secondsPerPx.value
          ? point[0]
          : snap(deltaSeconds, bypassSnap)
      const value =
        Math.abs(deltaYPx) < DEAD_ZONE_PX ? point[1] : scale.valueAt(scale.yOf(point[1]) + deltaYPx)
      timeline.draft.value = (before) => movePoint(withPoint(before), address, pointIndex, [time, value])
      select()
    },
    click: index === undefined ? undefined : select,
    doubleClick(): void {
      if (index === undefined) placePoint(timeline, address, point)
      else timeline.fieldToFocus.value = 'Value'
    },
  }
}

/**
 * A press on a lane's background. In draw mode a drag draws and a click adds a point. Otherwise a double-click adds
 * one.
 */
export function pressLane(timeline: TimelineState, row: Row, start: PointerPosition): PressHandlers {
  const address = row.address!
  const scale = laneScale(address, row.heightPx)
  const pointAt = ({ seconds, yPx }: PointerPosition): Breakpoint => [
    timeline.secondsOf(timeline.frameAt(seconds)),
    scale.valueAt(yPx - row.topPx),
  ]
  const add = (): void => placePoint(timeline, address, pointAt(start))
  timeline.cursor.value = address
  timeline.selected.value = undefined
  if (!timeline.drawMode.value) return { doubleClick: add }
  let last = pointAt(start)
  let stroke = [last]
  return {
    click: add,
    drag(position): void {
      const next = pointAt(position)
      // Dragging back over a drawn range replaces its points.
      const isPassed = ([time]: Breakpoint): boolean =>
        time === next[0] || (time - last[0]) * (time - next[0]) < 0
      const drawn = [...stroke.filter((point) => !isPassed(point)), next].sort(([a], [b]) => a - b)
      timeline.draft.value = (mix) => drawStroke(mix, address, drawn)
      stroke = drawn
      last = next
    },
  }
}
