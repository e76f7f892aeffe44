import type { ChannelStrip } from '../strips/channel-strip.ts'
import type { Span } from '../timing.ts'

/** Anything that produces audio. For each span, the engine renders its sources into their strips, then mixes those. */
export interface SoundSource {
  /** The strip that it plays into. Undefined for a preview or the generator, which bypass the channels. */
  readonly strip: ChannelStrip | undefined
  /** It will produce no more audio, and can be dropped. */
  readonly finished: boolean
  /** How many frames of the span pass before it starts. */
  startOffsetIn(span: Span): number
  render(span: Span): void
}
