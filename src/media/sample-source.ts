import type { SourceShape } from '../mix/plan/source-shape.ts'

/** Thrown by a read of bytes that have not been downloaded yet. The read may be retried. */
export class NotDownloadedError extends Error {}

/** Audio at the mix's rate that can be read in any order. */
export interface SampleSource extends SourceShape {
  /**
   * Fills `into` with one channel's samples from `startFrame`. The range must lie inside the source. Samples are always
   * finite. Reads may be concurrent, and one that completes synchronously may return undefined.
   */
  read(channel: number, startFrame: number, into: Float32Array): Promise<void> | undefined
  /** Lets go of the file, if the source holds it open. */
  close?(): Promise<void>
}

/** The error for a read that does not lie inside its source. */
export function rangeError(
  { channels, frames }: SampleSource,
  channel: number,
  startFrame: number,
  count: number,
): RangeError | undefined {
  const endFrame = startFrame + count
  if (channel >= 0 && channel < channels && startFrame >= 0 && endFrame <= frames) return undefined
  return new RangeError(`Frames ${startFrame} to ${endFrame} of channel ${channel} lie outside the audio.`)
}
