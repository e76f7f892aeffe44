import type { ChannelStrip } from './channel-strip.ts'
import type { Span } from './timing.ts'

/** Anything that sounds. Each period the engine renders its handles into their channels, then mixes those. */
export interface PlayHandle {
  readonly owner: ChannelStrip
  /** It will make no more sound, and can be dropped. */
  readonly finished: boolean
  /** Frames of the span that pass before it starts. */
  offsetIn(span: Span): number
  render(span: Span): void
}
