import type { SoundSource } from '../playback/sound-source.ts'
import type { ChannelStrip } from '../strips/channel-strip.ts'
import type { Span } from '../timing.ts'
import type { DeviceInput } from './device-input.ts'
import type { Envelope } from './envelope.ts'

/** Plays a channel's live input through its strip, from when monitoring is switched on until it has faded out. */
export class InputMonitor implements SoundSource {
  readonly strip: ChannelStrip
  /** The indices of the device channels that it plays. */
  readonly inputs: readonly number[]
  readonly envelope: Envelope
  readonly #device: DeviceInput
  readonly #planes: Float32Array[]

  constructor(strip: ChannelStrip, device: DeviceInput, inputs: readonly number[], envelope: Envelope) {
    this.strip = strip
    this.inputs = inputs
    this.envelope = envelope
    this.#device = device
    this.#planes = inputs.map((channel) => device.plane(channel))
  }

  get finished(): boolean {
    return this.envelope.silent
  }

  startOffsetIn(): number {
    return 0
  }

  render(span: Span): void {
    const planes = this.#planes
    for (let plane = 0; plane < planes.length; plane++)
      planes[plane] = this.#device.plane(this.inputs[plane]!)
    this.envelope.addToStrip(planes, span.offset, span.frames, this.strip.input, span)
  }
}
