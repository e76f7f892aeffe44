import { EFFECTS } from '../../src/mix/parameters/processing-parameters.ts'
import { ECHO_GAINS, ECHO_LANES, EchoLine } from './echo-line.ts'
import { Effect, type EffectHost, OWN_GAINS } from './effect.ts'
import { BLOCK_BYTES } from './timing.ts'

/** The feedback's corner at full damping. It rises as the inverse square of the setting. */
const DARKEST_HZ = 800

/** Repeats each speaker where it is, or bounces each left and right pair from side to side. */
export class Delay extends Effect {
  readonly #lines: EchoLine[] = []

  constructor(host: EffectHost) {
    super(host, 'delay', (host.maxLanes / ECHO_LANES) * ECHO_GAINS.count)
  }

  override dispose(): void {
    super.dispose()
    for (const line of this.#lines) line.dispose()
  }

  protected get memoryFrames(): number {
    return this.#lines[0]!.longestFrames
  }

  protected prepare(): void {
    const { heap, sampleRate, room } = this.host
    while (this.#lines.length * ECHO_LANES < room.speakers)
      this.#lines.push(new EchoLine(heap, sampleRate, EFFECTS['delay/time'].quantity.scale.max))
  }

  protected aim(gains: Float32Array): void {
    const { controls, sampleRate, room } = this.host
    const feedback = controls['delay/feedback'].value / 100
    const damping = controls['delay/damping'].value / 100
    const pole = Math.exp((-2 * Math.PI * DARKEST_HZ) / (damping * damping * sampleRate))
    const frames = Math.round((controls['delay/time'].value / 1000) * sampleRate) | 0
    for (let each = 0; each < this.#lines.length; each++) this.#lines[each]!.setTime(frames)
    gains.fill(0, OWN_GAINS)
    for (let lane = 0; lane < room.speakers; lane++) {
      const at = OWN_GAINS + (lane >> 2) * ECHO_GAINS.count + (lane & 3)
      // Every layout lists a left speaker at an even place, and its mirror image next.
      const bounces = controls['delay/pingpong'].value !== 0 && room.leftness[lane] !== 0
      const input = !this.on ? 0 : !bounces ? 1 : lane & 1 ? 0 : Math.SQRT1_2
      gains[at + ECHO_GAINS.input] = input
      gains[at + ECHO_GAINS.partnerInput] = bounces ? input : 0
      gains[at + (bounces ? ECHO_GAINS.partnerFeedback : ECHO_GAINS.feedback)] = feedback
      gains[at + ECHO_GAINS.pole] = pole
    }
  }

  protected render(input: number, wet: number, laneCount: number, frames: number, gains: number): boolean {
    let heard = false
    for (let each = 0; each * ECHO_LANES < laneCount; each++) {
      const skip = each * ECHO_LANES * BLOCK_BYTES
      const own = gains + (OWN_GAINS + each * ECHO_GAINS.count) * 4
      if (this.#lines[each]!.process(input + skip, wet + skip, frames, own)) heard = true
    }
    return heard
  }

  protected reset(): void {
    for (let each = 0; each < this.#lines.length; each++) this.#lines[each]!.reset()
  }
}
