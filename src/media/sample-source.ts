/** What a read throws when its part of a download has not come. It may be tried again. */
export class NotDownloadedError extends Error {}

/** Audio at the mix's rate that can be read in any order. */
export interface SampleSource {
  readonly channels: number
  readonly frames: number
  /**
   * Fills `into` with one channel's samples from `startFrame` on; the range lies inside the source. Samples
   * are always finite. Reads may overlap in time. One that is done at once need not give a promise.
   */
  read(channel: number, startFrame: number, into: Float32Array): Promise<void> | undefined
}
