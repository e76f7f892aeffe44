import {
  type ClipEnd,
  fadeClip,
  moveClips,
  type PlacedClip,
  setClipGain,
  trimClips,
} from '../../mix/edits/clip-edits.ts'
import { ownerPath } from '../../mix/parameters/builders.ts'
import { snapper, timeSnapper } from './snapping.ts'
import type { PointerPosition, PressHandlers } from './timeline-pointers.ts'
import type { TimelineState } from './timeline-state.ts'

const DB_PER_PX = 0.2

export type ClipHandle = 'gain' | `${'trim' | 'fade'}-${ClipEnd}`

/**
 * Shift or Ctrl toggles a clip in the selection. Touch drags only a selected clip, so that it scrolls on the
 * others.
 */
export function pressClip(
  timeline: TimelineState,
  placed: PlacedClip,
  event: PointerEvent,
  start: PointerPosition,
): PressHandlers {
  const others = timeline.clips.value.filter(({ clip }) => clip !== placed.clip)
  const wasSelected = others.length < timeline.clips.value.length
  timeline.cursor.value = ownerPath('ch', placed.channel)
  if (event.shiftKey || event.ctrlKey || event.metaKey)
    return { click: () => timeline.selectClips(wasSelected ? others : [...others, placed]) }
  const gesture: PressHandlers = {
    click(): void {
      timeline.selectClips([placed])
      timeline.seek(start.seconds)
    },
  }
  if (!wasSelected && event.pointerType === 'touch') return gesture
  if (!wasSelected) timeline.selectClips([placed])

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
    drag({ seconds, yPx, bypassSnap }): void {
      const down = channelAt(yPx) - channelAt(start.yPx)
      // A nearly vertical drag to another channel keeps the clip's time.
      const straight = down !== 0 && Math.abs(seconds - start.seconds) < 6 * timeline.view.secondsPerPx.value
      const frames = straight ? 0 : timeline.frameAt(snap(seconds - start.seconds, bypassSnap))
      timeline.draft.value = (mix) => moveClips(mix, clips, frames, down)
    },
  }
}

export function pressClipHandle(
  timeline: TimelineState,
  placed: PlacedClip,
  handle: ClipHandle,
  start: PointerPosition,
): PressHandlers {
  timeline.selectClips([placed])
  timeline.cursor.value = ownerPath('ch', placed.channel)
  if (handle === 'gain') {
    return {
      drag({ yPx }): void {
        const gainDb = Math.round(10 * ((placed.clip.gain ?? 0) + (start.yPx - yPx) * DB_PER_PX)) / 10
        timeline.draft.value = (mix) => setClipGain(mix, placed, gainDb)
      },
      doubleClick: () => timeline.commit((mix) => setClipGain(mix, placed, 0)),
    }
  }
  const [action, end] = handle.split('-') as ['trim' | 'fade', ClipEnd]
  const [edgeFrame, inwards, fadeFrames] =
    end === 'start'
      ? [placed.startFrame, 1, placed.fadeInFrames]
      : [placed.endFrame, -1, placed.fadeOutFrames]
  const handleFrame = edgeFrame + (action === 'fade' ? inwards * fadeFrames : 0)
  const snap = timeSnapper(timeline, timeline.secondsOf(handleFrame), [placed.clip])
  return {
    drag({ seconds, bypassSnap }): void {
      const frame = timeline.frameAt(snap(seconds - start.seconds, bypassSnap))
      timeline.draft.value = (mix) =>
        action === 'trim'
          ? trimClips(mix, [placed], end, frame)
          : fadeClip(mix, placed, end, inwards * (frame - edgeFrame))
    },
  }
}
