/** Thrown by a read of bytes that have not been downloaded yet. The read may be retried. */
export class NotDownloadedError extends Error {}

/** Audio at the mix's rate that can be read in any order. */
export interface SampleSource {
  readonly channels: number
  readonly frames: number
  /**
   * Fills `into` with one channel's samples from `startFrame`. The range must lie inside the source. Samples are always
   * finite. Reads may be concurrent, and one that completes synchronously may return undefined.
   */
  read(channel: number, startFrame: number, into: Float32Array): Promise<void> | undefined
}
