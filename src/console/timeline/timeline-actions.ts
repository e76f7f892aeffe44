import { laneQuantity } from '../../mix/automation/passes.ts'
import {
  type ClipEnd,
  crosses,
  duplicateClips,
  moveClips,
  type PlacedClip,
  removeClips,
  splitClips,
  trimClips,
} from '../../mix/edits/clip-edits.ts'
import { addPoint, indexForPoint, laneValue, movePoint, removePoint } from '../../mix/edits/lane-edits.ts'
import { addMarker, changeMarker, removeLoop, removeMarker, setLoop } from '../../mix/edits/marker-edits.ts'
import type { Breakpoint } from '../../mix/mix.ts'
import { parseAddress } from '../../mix/parameters/address.ts'
import type { Address } from '../../mix/parameters/builders.ts'
import { ownerPath } from '../../mix/parameters/builders.ts'
import type { TimelineState } from './timeline-state.ts'

const ZOOM_STEP = 2
/** How far a key press raises or lowers a point, as a fraction of the lane's height. */
const VALUE_STEP = 0.02

/** Zooms about the playhead if it is in view, and otherwise about the middle. */
export function zoom({ view, playheadSeconds }: TimelineState, direction: number): void {
  const about = view.shows(playheadSeconds) ? playheadSeconds : view.secondsAt(view.widthPx.value / 2)
  view.zoom(ZOOM_STEP ** direction, about)
}

/** The clips under the playhead, among the selected clips, or else the selected channels' clips, or else all. */
function clipsToCut(timeline: TimelineState, frame: number): PlacedClip[] {
  const selected = timeline.desk.selection.ids.value
  const ids = selected.length ? selected : [...timeline.mix.channels.keys()]
  const clips = timeline.clips.value.length ? timeline.clips.value : ids.flatMap((id) => timeline.clipsOn(id))
  return clips.filter((placed) => crosses(placed, frame))
}

export function split(timeline: TimelineState): void {
  const frame = timeline.frameAt(timeline.playheadSeconds)
  const clips = clipsToCut(timeline, frame)
  if (!clips.length) timeline.desk.showHint('To split a clip, put the playhead inside it.')
  else timeline.commit((mix) => splitClips(mix, clips, frame))
  const later = timeline.clips.value.filter(({ startFrame }) => startFrame === frame)
  if (later.length) timeline.selectClips(later)
}

export function trimToPlayhead(timeline: TimelineState, end: ClipEnd): void {
  const frame = timeline.frameAt(timeline.playheadSeconds)
  timeline.commit((mix) => trimClips(mix, timeline.clips.value, end, frame))
}

export function duplicate(timeline: TimelineState): void {
  const clips = timeline.clips.value
  if (!clips.length) return
  timeline.selected.value = {
    kind: 'clips',
    clips: new Set(timeline.commit((mix) => duplicateClips(mix, clips))),
  }
}

export function removeSelection(timeline: TimelineState): void {
  const selected = timeline.selected.value
  const clips = timeline.clips.value
  timeline.selected.value = undefined
  if (selected?.kind === 'clips') timeline.commit((mix) => removeClips(mix, clips))
  else if (selected?.kind === 'marker') timeline.commit((mix) => removeMarker(mix, selected.index))
  else if (selected?.kind === 'loop') timeline.commit(removeLoop)
  else if (selected) {
    timeline.setLanePinned(selected.address, true)
    timeline.commit((mix) => removePoint(mix, selected.address, selected.index))
  }
}

export function placePoint(timeline: TimelineState, address: Address, point: Breakpoint): void {
  const index = indexForPoint(timeline.mix, address, point[0])
  timeline.commit((mix) => addPoint(mix, address, point))
  timeline.selected.value = { kind: 'point', address, index }
}

export function addPointAtPlayhead(timeline: TimelineState): void {
  const address = timeline.row?.address
  const seconds = timeline.playheadSeconds
  if (address) placePoint(timeline, address, [seconds, laneValue(timeline.mix, address, seconds)])
}

export function addMarkerAtPlayhead(timeline: TimelineState): void {
  timeline.commit((mix) => addMarker(mix, timeline.playheadSeconds))
  timeline.selected.value = { kind: 'marker', index: timeline.mix.markers.length - 1 }
}

export function goToMarker(timeline: TimelineState, index: number): void {
  timeline.selected.value = { kind: 'marker', index }
  timeline.seek(timeline.mix.markers[index]!.at)
}

export function jumpToMarker(timeline: TimelineState, direction: number): void {
  const { markers } = timeline.mix
  // During playback, skip a marker that was just passed, or repeated presses could never reach the one before.
  const graceSeconds = direction < 0 && timeline.desk.session.transport.playing.value ? 0.5 : 0.001
  const [next] = markers
    .filter(({ at }) => (at - timeline.playheadSeconds) * direction > graceSeconds)
    .sort((a, b) => (a.at - b.at) * direction)
  if (next) goToMarker(timeline, markers.indexOf(next))
}

/** Sets one end of the loop. If the other end would be on the wrong side, it moves to the start or end of the mix. */
export function loopAtPlayhead(timeline: TimelineState, end: ClipEnd): void {
  const seconds = timeline.playheadSeconds
  const length = timeline.desk.session.transport.lengthSeconds.value
  const { from = 0, to = length } = timeline.mix.loop ?? {}
  const other = end === 'start' ? (to > seconds ? to : length) : from < seconds ? from : 0
  timeline.commit((mix) => setLoop(mix, seconds, other))
  timeline.selected.value = { kind: 'loop' }
}

/** Moves the selection later by `steps` of the grid. `down` moves clips by channels, and a point in value. */
export function nudge(timeline: TimelineState, steps: number, down: number): void {
  const selected = timeline.selected.value
  const seconds = steps * timeline.view.steps.value.gridSeconds
  timeline.commit((mix) => {
    if (selected?.kind === 'clips')
      return moveClips(mix, timeline.clips.value, timeline.frameAt(seconds), down)
    if (selected?.kind === 'marker')
      return changeMarker(mix, selected.index, { at: (mix.markers[selected.index]?.at ?? 0) + seconds })
    if (selected?.kind === 'loop' && mix.loop) {
      const shift = Math.max(seconds, -mix.loop.from)
      return setLoop(mix, mix.loop.from + shift, mix.loop.to + shift)
    }
    const point = selected?.kind === 'point' && mix.automation.get(selected.address)?.[selected.index]
    if (!point) return mix
    const scale = laneQuantity(parseAddress(selected.address)!)?.scale
    const lowered = scale
      ? scale.fromPosition(scale.toPosition(point[1] as number) - down * VALUE_STEP)
      : down < 0
    return movePoint(mix, selected.address, selected.index, [point[0] + seconds, down ? lowered : point[1]])
  })
  const [first] = timeline.clips.value
  if (first && down) timeline.goToRow(ownerPath('ch', first.channel))
}
