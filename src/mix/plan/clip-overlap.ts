import { MAX_CLIPS_AT_ONCE } from '../limits.ts'
import type { Mix } from '../mix.ts'
import { spanOf } from './clip-span.ts'
import { clipShape, type ShapeOf } from './source-shape.ts'

/** Throws if too many clips play at once. A clip takes a line of a mix file, but its whole length to mix. */
export function checkClipOverlap(mix: Mix, sampleRate: number, shapeOf: ShapeOf): void {
  const clips = [...mix.channels.values()].flatMap((channel) => channel.clips)
  if (clips.length <= MAX_CLIPS_AT_ONCE) return
  const spans = clips.flatMap((clip) => spanOf(clip, sampleRate, clipShape(clip, shapeOf)?.frames ?? 0) ?? [])
  const starts = Float64Array.from(spans, ({ startFrame }) => startFrame).sort()
  const ends = Float64Array.from(spans, ({ startFrame, frames }) => startFrame + frames).sort()
  // Too many are playing when a clip starts if fewer than `index - MAX_CLIPS_AT_ONCE + 1` have ended.
  const frame = starts.find((start, index) => (ends[index - MAX_CLIPS_AT_ONCE] ?? 0) > start)
  if (frame === undefined) return
  const [limit, seconds] = [MAX_CLIPS_AT_ONCE.toLocaleString('en'), Number((frame / sampleRate).toFixed(3))]
  throw new Error(`This mix plays more than ${limit} clips at once at ${seconds} s, which is the limit.`)
}
