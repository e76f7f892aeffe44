import type { DecodedChunk } from './decoding.ts'

/** A stretch of decoded audio, and how much later it is to be heard. */
export interface Segment {
  readonly fromSeconds: number
  toSeconds: number
  readonly shiftSeconds: number
}

/**
 * Moves each segment of the audio to its time, and drops what lies in none. The segments are in order. More may be
 * added while this runs, ahead of the audio that has been decoded.
 */
export async function* retime(
  chunks: AsyncIterable<DecodedChunk>,
  segments: readonly Segment[],
): AsyncGenerator<DecodedChunk> {
  let [index, endSeconds, isPlaced] = [0, 0, false]
  for await (const chunk of chunks) {
    const { planes, sampleRate } = chunk
    const [startSeconds, frames] = [chunk.seconds ?? endSeconds, planes[0]!.length]
    const frameAt = (seconds: number): number => Math.round((seconds - startSeconds) * sampleRate)
    endSeconds = startSeconds + frames / sampleRate
    if (chunk.seconds !== undefined) isPlaced = false
    for (; index < segments.length; index++, isPlaced = false) {
      const { fromSeconds, toSeconds, shiftSeconds } = segments[index]!
      const [from, to] = [Math.max(0, frameAt(fromSeconds)), Math.min(frames, frameAt(toSeconds))]
      if (from < to) {
        const seconds = isPlaced ? undefined : startSeconds + from / sampleRate + shiftSeconds
        yield { ...chunk, planes: planes.map((plane) => plane.subarray(from, to)), seconds }
        isPlaced = true
      }
      if (to === frames) break
    }
  }
}
