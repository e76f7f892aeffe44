/** Web Audio's render quantum. */
export const BLOCK_FRAMES = 128
export const BLOCK_BYTES = BLOCK_FRAMES * 4

/** How long a live change takes. */
export const RAMP_SECONDS = 0.01

/** The fade on either side of a break in the audio: a seek, a pause, a loop or a dropout. */
export const DECLICK_SECONDS = 0.003

/** A stretch of one block over which the timeline runs straight. The transport rewrites it in place. */
export interface Span {
  /** Where it begins in the block. */
  offset: number
  frames: number
  /** Whether the timeline sounds at all. */
  rolling: boolean
  /** Where it begins on the timeline. */
  startFrame: number
  /** Whether it follows a break. */
  resumed: boolean
  /** The declick fade at its first frame, 0..declickFrames, and the change per frame. */
  fadeLevel: number
  fadeSlope: number
  readonly declickFrames: number
}
