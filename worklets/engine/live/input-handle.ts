import type { ChannelStrip } from '../channel-strip.ts'
import type { PlayHandle } from '../play-handle.ts'
import type { Span } from '../timing.ts'
import type { DeviceInput } from './device-input.ts'
import type { Envelope } from './envelope.ts'

/** Lets a channel's live input be heard, from when its monitor is switched on until it has faded out. */
export class InputHandle implements PlayHandle {
  readonly owner: ChannelStrip
  /** The device's channels. */
  readonly inputs: readonly number[]
  readonly envelope: Envelope
  readonly #device: DeviceInput
  readonly #planes: Float32Array[]

  constructor(owner: ChannelStrip, device: DeviceInput, inputs: readonly number[], envelope: Envelope) {
    this.owner = owner
    this.inputs = inputs
    this.envelope = envelope
    this.#device = device
    this.#planes = inputs.map((channel) => device.plane(channel))
  }

  get finished(): boolean {
    return this.envelope.silent
  }

  offsetIn(): number {
    return 0
  }

  render(span: Span): void {
    const planes = this.#planes
    for (let lane = 0; lane < planes.length; lane++) planes[lane] = this.#device.plane(this.inputs[lane]!)
    this.envelope.addToStrip(planes, span.offset, span.frames, this.owner.input, span)
  }
}
