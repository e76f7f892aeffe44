import type { TimelineState } from './timeline-state.ts'

const SNAP_DISTANCE_PX = 6

/** Adjusts a drag's offset so that one of the dragged edges lands on a nearby snap target. */
export type Snapper = (shiftSeconds: number, bypassSnap: boolean) => number

/**
 * Clip edges, markers, the loop and the playhead take priority over the grid. `moving` lists what is being dragged
 * (clips, a marker or the loop), so that it does not snap to itself.
 */
export function snapper(
  timeline: TimelineState,
  edges: readonly number[],
  moving: readonly object[] = [],
): Snapper {
  const { mix, view } = timeline
  const stays = (thing: object): boolean => !moving.includes(thing)
  const targets = [
    timeline.playheadSeconds,
    ...mix.markers.filter(stays).map(({ at }) => at),
    ...(mix.loop && stays(mix.loop) ? [mix.loop.from, mix.loop.to] : []),
    ...[...mix.channels.keys()]
      .flatMap((id) => timeline.clipsOn(id))
      .filter(({ clip }) => stays(clip))
      .flatMap(({ startFrame, endFrame }) => [timeline.secondsOf(startFrame), timeline.secondsOf(endFrame)]),
  ]
  return (shift, bypassSnap) => {
    const { gridSeconds } = view.steps.value
    const nearest = (targetsFor: (seconds: number) => readonly number[]): [number, number] | undefined => {
      let best: [target: number, edge: number] | undefined
      let least = SNAP_DISTANCE_PX * view.secondsPerPx.value
      for (const edge of edges) {
        for (const target of targetsFor(edge + shift)) {
          if (Math.abs(target - edge - shift) >= least) continue
          least = Math.abs(target - edge - shift)
          best = [target, edge]
        }
      }
      return best
    }
    const found =
      bypassSnap || !timeline.snapEnabled.value
        ? undefined
        : (nearest(() => targets) ?? nearest((seconds) => [Math.round(seconds / gridSeconds) * gridSeconds]))
    timeline.snapLineSeconds.value = found?.[0]
    return found ? found[0] - found[1] : shift
  }
}

/** A snapper for a single time. It returns the new time, rounded to a frame, and not the offset. */
export function timeSnapper(timeline: TimelineState, seconds: number, moving?: readonly object[]): Snapper {
  const snap = snapper(timeline, [seconds], moving)
  return (shift, bypassSnap) =>
    Math.max(0, timeline.secondsOf(timeline.frameAt(seconds + snap(shift, bypassSnap))))
}
