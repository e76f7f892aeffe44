import type { SoundSource } from '../playback/sound-source.ts'
import type { ChannelStrip } from '../strips/channel-strip.ts'
import type { Span } from '../timing.ts'
import type { Envelope } from './envelope.ts'

/** One hit of a pad. It starts with the next block, whether or not the transport is playing. */
export class PadVoice implements SoundSource {
  readonly strip: ChannelStrip
  readonly padId: string
  readonly planes: readonly Float32Array[]
  readonly envelope: Envelope
  /** It has been stopped, or stolen for a newer hit, and is fading out. */
  released = false
  playedFrames = 0

  constructor(strip: ChannelStrip, padId: string, planes: readonly Float32Array[], envelope: Envelope) {
    this.strip = strip
    this.padId = padId
    this.planes = planes
    this.envelope = envelope
  }

  get finished(): boolean {
    return this.playedFrames === this.planes[0]!.length || (this.released && this.envelope.silent)
  }

  startOffsetIn(): number {
    return 0
  }

  release(fadeFrames: number): void {
    this.released = true
    this.envelope.rampTo(0, fadeFrames)
  }

  render(span: Span): void {
    const frames = Math.min(span.frames, this.planes[0]!.length - this.playedFrames)
    this.envelope.addToStrip(this.planes, this.playedFrames, frames, this.strip.input, span)
    this.playedFrames += frames
  }
}
