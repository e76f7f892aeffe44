import type { TimelineState } from './timeline-state.ts'

const REACH_PX = 6

/** Gives the shift, near the one asked for, that puts one of a dragged thing's edges on something. */
export type Snapper = (shiftSeconds: number, free: boolean) => number

/**
 * Clip edges, markers, the loop and the playhead come before the grid. `moving` is what must not snap to
 * itself: clips, a marker or the loop.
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
  return (shift, free) => {
    const { gridSeconds } = view.steps.value
    const nearest = (targetsFor: (seconds: number) => readonly number[]): [number, number] | undefined => {
      let best: [target: number, edge: number] | undefined
      let least = REACH_PX * view.secondsPerPx.value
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
      free || !timeline.snaps.value
        ? undefined
        : (nearest(() => targets) ?? nearest((seconds) => [Math.round(seconds / gridSeconds) * gridSeconds]))
    timeline.guideSeconds.value = found?.[0]
    return found ? found[0] - found[1] : shift
  }
}

/** For one time: gives where it lands after a shift, on a frame. */
export function timeSnapper(timeline: TimelineState, seconds: number, moving?: readonly object[]): Snapper {
  const snap = snapper(timeline, [seconds], moving)
  return (shift, free) => Math.max(0, timeline.secondsOf(timeline.frameAt(seconds + snap(shift, free))))
}
