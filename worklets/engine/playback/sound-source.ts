import type { ChannelStrip } from '../strips/channel-strip.ts'
import type { Span } from '../timing.ts'

/** Anything that sounds. Each period the engine renders its handles into their channels, then mixes those. */
export interface SoundSource {
  /** Undefined for one that is in no channel: a preview, a take or the generator. */
  readonly strip: ChannelStrip | undefined
  /** It will make no more sound, and can be dropped. */
  readonly finished: boolean
  /** Frames of the span that pass before it starts. */
  startOffsetIn(span: Span): number
  render(span: Span): void
}
