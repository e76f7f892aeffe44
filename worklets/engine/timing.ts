/** Web Audio's render quantum. */
export const BLOCK_FRAMES = 128
export const BLOCK_BYTES = BLOCK_FRAMES * 4

/** The length of the ramp that smooths a manual change of a control. */
export const RAMP_SECONDS = 0.01

/** The fade on either side of a break in the audio: a seek, a pause, a loop or a dropout. */
export const DECLICK_SECONDS = 0.003

/** A part of one block in which the playhead does not jump. The transport reuses one object for every span. */
export interface Span {
  /** Its first frame's index in the block. */
  offset: number
  frames: number
  /** Whether the timeline is playing. */
  rolling: boolean
  /** Its first frame's position on the timeline. */
  startFrame: number
  /** Whether it is the first span after a break, such as a start, a seek or a loop. */
  resumed: boolean
  /** The declick fade's level at its first frame, from 0 to `declickFrames`, and the change per frame. */
  fadeLevel: number
  fadeSlope: number
  readonly declickFrames: number
}
