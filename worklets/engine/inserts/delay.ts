import { EFFECTS } from '../../../src/mix/parameters/processing-parameters.ts'
import { BLOCK_BYTES } from '../timing.ts'
import { DELAY_LINE_GAINS, DELAY_LINE_PLANES, DelayLine } from './delay-line.ts'
import { Effect, type EffectHost, OWN_GAINS } from './effect.ts'

/** The cutoff of the feedback's low-pass at full damping. The cutoff rises as the inverse square of the damping. */
const DARKEST_HZ = 800

/** The delay effect. Each speaker echoes in place, or in ping-pong mode bounces between its left and right pair. */
export class Delay extends Effect {
  readonly #lines: DelayLine[] = []

  constructor(host: EffectHost) {
    super(host, 'delay', (host.maxPlanes / DELAY_LINE_PLANES) * DELAY_LINE_GAINS.count)
  }

  override dispose(): void {
    super.dispose()
    for (const line of this.#lines) line.dispose()
  }

  protected get longestDelayFrames(): number {
    return this.#lines[0]!.longestFrames
  }

  protected allocateState(): void {
    const { heap, sampleRate, speakerLayout } = this.host
    while (this.#lines.length * DELAY_LINE_PLANES < speakerLayout.speakerCount)
      this.#lines.push(new DelayLine(heap, sampleRate, EFFECTS['delay/time'].quantity.scale.max))
  }

  protected computeTargets(gains: Float32Array): void {
    const { controls, sampleRate, speakerLayout } = this.host
    const feedback = controls['delay/feedback'].value / 100
    const damping = controls['delay/damping'].value / 100
    const pole = Math.exp((-2 * Math.PI * DARKEST_HZ) / (damping * damping * sampleRate))
    const frames = Math.round((controls['delay/time'].value / 1000) * sampleRate) | 0
    for (let each = 0; each < this.#lines.length; each++) this.#lines[each]!.setTime(frames)
    gains.fill(0, OWN_GAINS)
    for (let plane = 0; plane < speakerLayout.speakerCount; plane++) {
      const at = OWN_GAINS + (plane >> 2) * DELAY_LINE_GAINS.count + (plane & 3)
      // Every layout lists a left speaker at an even index, with its right-hand partner next.
      const pingPong = controls['delay/pingpong'].value !== 0 && speakerLayout.leftness[plane] !== 0
      const input = !this.on ? 0 : !pingPong ? 1 : plane & 1 ? 0 : Math.SQRT1_2
      gains[at + DELAY_LINE_GAINS.input] = input
      gains[at + DELAY_LINE_GAINS.partnerInput] = pingPong ? input : 0
      gains[at + (pingPong ? DELAY_LINE_GAINS.partnerFeedback : DELAY_LINE_GAINS.feedback)] = feedback
      gains[at + DELAY_LINE_GAINS.pole] = pole
    }
  }

  protected render(input: number, wet: number, planeCount: number, frames: number, gains: number): boolean {
    let hasSignal = false
    for (let each = 0; each * DELAY_LINE_PLANES < planeCount; each++) {
      const skipBytes = each * DELAY_LINE_PLANES * BLOCK_BYTES
      const lineGains = gains + (OWN_GAINS + each * DELAY_LINE_GAINS.count) * 4
      if (this.#lines[each]!.process(input + skipBytes, wet + skipBytes, frames, lineGains)) hasSignal = true
    }
    return hasSignal
  }

  protected reset(): void {
    for (let each = 0; each < this.#lines.length; each++) this.#lines[each]!.reset()
  }
}
