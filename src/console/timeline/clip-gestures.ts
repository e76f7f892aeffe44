import {
  type ClipEnd,
  fadeClip,
  moveClips,
  type PlacedClip,
  setClipGain,
  trimClips,
} from '../../mix/edits/clip-edits.ts'
import { ownerPath } from '../../mix/parameters/builders.ts'
import type { Gesture, Spot } from './pointers.ts'
import { snapper, timeSnapper } from './snapping.ts'
import type { TimelineState } from './timeline-state.ts'

const DB_PER_PX = 0.2

export type Grip = 'gain' | `${'trim' | 'fade'}-${ClipEnd}`

/**
 * Shift or Ctrl toggles a clip in the selection. Touch drags only a selected clip, so that it scrolls on the
 * others.
 */
export function pressClip(
  timeline: TimelineState,
  placed: PlacedClip,
  event: PointerEvent,
  start: Spot,
): Gesture {
  const others = timeline.clips.value.filter(({ clip }) => clip !== placed.clip)
  const wasPicked = others.length < timeline.clips.value.length
  timeline.cursor.value = ownerPath('ch', placed.channel)
  if (event.shiftKey || event.ctrlKey || event.metaKey)
    return { click: () => timeline.pickClips(wasPicked ? others : [...others, placed]) }
  const gesture: Gesture = {
    click(): void {
      timeline.pickClips([placed])
      timeline.seek(start.seconds)
    },
  }
  if (!wasPicked && event.pointerType === 'touch') return gesture
  if (!wasPicked) timeline.pickClips([placed])

  const clips = timeline.clips.value
  const edges = [placed.startFrame, placed.endFrame].map((frame) => timeline.secondsOf(frame))
  const snap = snapper(
    timeline,
    edges,
    clips.map(({ clip }) => clip),
  )
  const channelAt = (yPx: number): number =>
    timeline.rows.value.filter(({ channel, topPx }) => channel && topPx <= Math.max(0, yPx)).length
  return {
    ...gesture,
    drag({ seconds, yPx, free }): void {
      const down = channelAt(yPx) - channelAt(start.yPx)
      // A nearly vertical drag to another channel keeps the clip's time.
      const straight = down !== 0 && Math.abs(seconds - start.seconds) < 6 * timeline.view.secondsPerPx.value
      const frames = straight ? 0 : timeline.frameAt(snap(seconds - start.seconds, free))
      timeline.draft.value = (mix) => moveClips(mix, clips, frames, down)
    },
  }
}

export function pressGrip(timeline: TimelineState, placed: PlacedClip, grip: Grip, start: Spot): Gesture {
  timeline.pickClips([placed])
  timeline.cursor.value = ownerPath('ch', placed.channel)
  if (grip === 'gain') {
    return {
      drag({ yPx }): void {
        const gainDb = Math.round(10 * ((placed.clip.gain ?? 0) + (start.yPx - yPx) * DB_PER_PX)) / 10
        timeline.draft.value = (mix) => setClipGain(mix, placed, gainDb)
      },
      doubleClick: () => timeline.commit((mix) => setClipGain(mix, placed, 0)),
    }
  }
  const [action, end] = grip.split('-') as ['trim' | 'fade', ClipEnd]
  const [edgeFrame, inwards, fadeFrames] =
    end === 'start'
      ? [placed.startFrame, 1, placed.fadeInFrames]
      : [placed.endFrame, -1, placed.fadeOutFrames]
  const gripFrame = edgeFrame + (action === 'fade' ? inwards * fadeFrames : 0)
  const snap = timeSnapper(timeline, timeline.secondsOf(gripFrame), [placed.clip])
  return {
    drag({ seconds, free }): void {
      const frame = timeline.frameAt(snap(seconds - start.seconds, free))
      timeline.draft.value = (mix) =>
        action === 'trim'
          ? trimClips(mix, [placed], end, frame)
          : fadeClip(mix, placed, end, inwards * (frame - edgeFrame))
    },
  }
}
