import type { Mp4Metadata } from './mp4-boxes.ts'
import type { Segment } from './retime.ts'

/** What a track's edit list asks for, on the demuxer's clock. That clock already has the first edit's offset. */
export interface EditPlan {
  /** The end of the empty edits at the start. */
  startSeconds: number
  /** The end of the edit, if there is just one that is not empty, and it states a length. */
  endSeconds?: number
  /** Present if the list cuts the audio or puts pauses in it. */
  segments?: Segment[]
  /** The list repeats audio, reorders it or changes its speed, none of which is done. */
  isIgnored?: boolean
}

export function planEdits({ edits, tickSeconds }: Mp4Metadata, ticksPerSecond: number): EditPlan {
  const segments: Segment[] = []
  let [seconds, startSeconds] = [0, 0]
  let offsetSeconds: number | undefined
  for (const { durationSeconds, mediaTicks, speed } of edits) {
    const atSeconds = seconds
    seconds += durationSeconds
    if (mediaTicks < 0) continue
    if (offsetSeconds === undefined) startSeconds = atSeconds
    offsetSeconds ??= atSeconds - mediaTicks / ticksPerSecond
    const fromSeconds = mediaTicks / ticksPerSecond + offsetSeconds
    const segment = {
      fromSeconds,
      toSeconds: fromSeconds + durationSeconds,
      shiftSeconds: atSeconds - fromSeconds,
    }
    const last = segments.at(-1)
    if (speed !== 1 || (last && fromSeconds < last.toSeconds - tickSeconds))
      return { startSeconds, isIgnored: true }
    // Durations are rounded to the movie's ticks, so edits that meet within one are continuous.
    const meets = last && fromSeconds <= last.toSeconds + tickSeconds
    if (meets && Math.abs(segment.shiftSeconds - last.shiftSeconds) <= tickSeconds)
      last.toSeconds = segment.toSeconds
    else {
      if (meets) last.toSeconds = fromSeconds
      segments.push(segment)
    }
  }
  if (segments.length > 1) return { startSeconds, segments }
  const [only] = segments
  return { startSeconds, endSeconds: only && only.toSeconds > startSeconds ? only.toSeconds : undefined }
}
