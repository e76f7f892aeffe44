import { changeMarker, setLoop } from '../../mix/edits/marker-edits.ts'
import { snapper, timeSnapper } from './snapping.ts'
import { goToMarker } from './timeline-actions.ts'
import type { PointerPosition, PressHandlers } from './timeline-pointers.ts'
import type { TimelineState } from './timeline-state.ts'

function selectLoop(timeline: TimelineState): void {
  timeline.selected.value = { kind: 'loop' }
}

/** A drag marks out a new loop, and switches looping on. */
export function pressRuler(timeline: TimelineState, start: PointerPosition): PressHandlers {
  const { loop } = timeline.mix
  const snap = timeSnapper(timeline, start.seconds, loop && [loop])
  return {
    drag({ seconds, bypassSnap }): void {
      const [from, to] = [snap(0, bypassSnap), snap(seconds - start.seconds, bypassSnap)]
      timeline.draft.value = (mix) => setLoop(mix, from, to)
      selectLoop(timeline)
    },
    drop(): void {
      if (timeline.mix.loop) timeline.desk.write({ 'transport/loop': true })
    },
  }
}

/** Moves one end of the loop, or both. */
export function pressLoop(
  timeline: TimelineState,
  start: PointerPosition,
  end?: 'from' | 'to',
): PressHandlers {
  const loop = timeline.mix.loop!
  const snap = snapper(timeline, end ? [loop[end]] : [loop.from, loop.to], [loop])
  selectLoop(timeline)
  return {
    click(): void {},
    drag({ seconds, bypassSnap }): void {
      const shift = Math.max(snap(seconds - start.seconds, bypassSnap), -loop[end ?? 'from'])
      const moved = (each: 'from' | 'to'): number =>
        end && end !== each ? loop[each] : timeline.secondsOf(timeline.frameAt(loop[each] + shift))
      timeline.draft.value = (mix) => setLoop(mix, moved('from'), moved('to'))
    },
  }
}

export function pressMarker(timeline: TimelineState, index: number, start: PointerPosition): PressHandlers {
  const marker = timeline.mix.markers[index]!
  const snap = timeSnapper(timeline, marker.at, [marker])
  timeline.selected.value = { kind: 'marker', index }
  return {
    click: () => goToMarker(timeline, index),
    doubleClick(): void {
      timeline.fieldToFocus.value = 'Name'
    },
    drag({ seconds, bypassSnap }): void {
      const at = snap(seconds - start.seconds, bypassSnap)
      timeline.draft.value = (mix) => changeMarker(mix, index, { at })
    },
  }
}
