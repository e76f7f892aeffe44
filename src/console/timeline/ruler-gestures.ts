import { changeMarker, setLoop } from '../../mix/edits/marker-edits.ts'
import type { Gesture, Spot } from './pointers.ts'
import { snapper, timeSnapper } from './snapping.ts'
import { goToMarker } from './timeline-actions.ts'
import type { TimelineState } from './timeline-state.ts'

function pickLoop(timeline: TimelineState): void {
  timeline.picked.value = { kind: 'loop' }
}

/** A drag marks out a new loop, and switches looping on. */
export function pressRuler(timeline: TimelineState, start: Spot): Gesture {
  const { loop } = timeline.mix
  const snap = timeSnapper(timeline, start.seconds, loop && [loop])
  return {
    drag({ seconds, free }): void {
      const [from, to] = [snap(0, free), snap(seconds - start.seconds, free)]
      timeline.draft.value = (mix) => setLoop(mix, from, to)
      pickLoop(timeline)
    },
    drop(): void {
      if (timeline.mix.loop) timeline.desk.write({ 'transport/loop': true })
    },
  }
}

/** Moves one end of the loop, or both. */
export function pressLoop(timeline: TimelineState, start: Spot, end?: 'from' | 'to'): Gesture {
  const loop = timeline.mix.loop!
  const snap = snapper(timeline, end ? [loop[end]] : [loop.from, loop.to], [loop])
  pickLoop(timeline)
  return {
    click(): void {},
    drag({ seconds, free }): void {
      const shift = Math.max(snap(seconds - start.seconds, free), -loop[end ?? 'from'])
      const moved = (each: 'from' | 'to'): number =>
        end && end !== each ? loop[each] : timeline.secondsOf(timeline.frameAt(loop[each] + shift))
      timeline.draft.value = (mix) => setLoop(mix, moved('from'), moved('to'))
    },
  }
}

export function pressMarker(timeline: TimelineState, index: number, start: Spot): Gesture {
  const marker = timeline.mix.markers[index]!
  const snap = timeSnapper(timeline, marker.at, [marker])
  timeline.picked.value = { kind: 'marker', index }
  return {
    click: () => goToMarker(timeline, index),
    doubleClick(): void {
      timeline.typing.value = 'Name'
    },
    drag({ seconds, free }): void {
      const at = snap(seconds - start.seconds, free)
      timeline.draft.value = (mix) => changeMarker(mix, index, { at })
    },
  }
}
