import { EFFECTS } from '../../../src/mix/parameters/processing-parameters.ts'
import { NEPERS_PER_DB } from '../../../src/mix/scales/decibels.ts'
import reverbBytes from '../../kernels/reverb.as.ts?wasm'
import { DELAY_LINE_GAINS, DelayLine } from './delay-line.ts'
import { Effect, type EffectHost, OWN_GAINS } from './effect.ts'
import { LINES, MAX_LINE_SECONDS, ReverbTank, TARGET_LENGTH } from './reverb-tank.ts'

/** See kernels/reverb.as.ts. */
interface Kernels {
  downmixToSides(planesAddress: number, count: number, sides: number, frames: number, gains: number): void
  runNetwork(tank: number, sides: number, frames: number, gains: number): number
  readOutputTaps(tank: number, wet: number, count: number, frames: number, gains: number): void
}

const SMALLEST_SECONDS = 0.035
/** A delay line longer than this fraction of the decay time would be heard as separate echoes. */
const MAX_SHARE_OF_DECAY = 0.15
/** At full damping, 1 kHz decays faster than the bass by this fraction. The excess grows with the frequency squared. */
const DAMPING_AT_1_KHZ = 0.12
/** The wet signal's power, summed over all speakers, for a steady input of power 1. */
const WET_POWER = 0.5
/** How strongly a left or right speaker favours the delay lines of its own side, from 0 to 1. */
const SIDE_BIAS = 0.8

// Offsets in the gain table.
const PREDELAY = OWN_GAINS
const LINE_GAINS = PREDELAY + DELAY_LINE_GAINS.count
const POLES = LINE_GAINS + LINES
const SPEAKERS = POLES + LINES

/**
 * The reverb effect. It downmixes the speakers to a left and a right side, and feeds those through a pre-delay and
 * diffusers into a feedback delay network. Each speaker has its own output taps on the network.
 */
export class Reverb extends Effect {
  #parts: { readonly kernels: Kernels; readonly tank: ReverbTank; readonly predelay: DelayLine } | undefined

  constructor(host: EffectHost) {
    super(host, 'reverb', SPEAKERS - OWN_GAINS + 4 * host.maxPlanes)
  }

  override dispose(): void {
    super.dispose()
    this.#parts?.tank.dispose()
    this.#parts?.predelay.dispose()
  }

  protected get longestDelayFrames(): number {
    return this.#parts!.predelay.longestFrames + this.#parts!.tank.longestDelayFrames
  }

  protected allocateState(): void {
    const { heap, sampleRate } = this.host
    this.#parts ??= {
      kernels: heap.load(reverbBytes),
      tank: new ReverbTank(heap, sampleRate),
      predelay: new DelayLine(heap, sampleRate, EFFECTS['reverb/predelay'].quantity.scale.max),
    }
  }

  protected computeTargets(gains: Float32Array): void {
    const { controls, heap, speakerLayout, sampleRate } = this.host
    const { tank, predelay } = this.#parts!
    predelay.setTime(Math.round((controls['reverb/predelay'].value / 1000) * sampleRate) | 0)
    gains.fill(1, PREDELAY + DELAY_LINE_GAINS.input, PREDELAY + DELAY_LINE_GAINS.input + 2)

    const decaySeconds = controls['reverb/decay'].value
    const sizeSeconds = Math.min(
      SMALLEST_SECONDS + ((MAX_LINE_SECONDS - SMALLEST_SECONDS) * controls['reverb/size'].value) / 100,
      MAX_SHARE_OF_DECAY * decaySeconds,
    )
    heap.f32[(tank.address >> 2) + TARGET_LENGTH] = sizeSeconds * sampleRate
    const excess = (DAMPING_AT_1_KHZ * controls['reverb/damping'].value) / 100
    const bend = 2 - 2 * Math.cos((2 * Math.PI * 1000) / sampleRate)
    let keptPower = 0
    for (let line = 0; line < LINES; line++) {
      const lossNepers = (60 * NEPERS_PER_DB * tank.ratios[line]! * sizeSeconds) / decaySeconds
      // At 707 Hz the damping filter adds half of `excess` to the loss. Make that up, so the decay time is exact there.
      gains[LINE_GAINS + line] = Math.exp(-lossNepers * (1 - excess / 2))
      // A one-pole low-pass with pole p divides the power at 1 kHz by 1 + q × bend, where q = p / (1 − p)².
      const q = (Math.exp(2 * lossNepers * excess) - 1) / bend
      gains[POLES + line] = (2 * q) / (2 * q + 1 + Math.sqrt(4 * q + 1))
      keptPower += Math.exp(-2 * lossNepers) / LINES
    }

    // Feeding in as much power as each pass loses keeps the level the same for every decay and size.
    const feedPower = this.on ? 1 - keptPower : 0
    gains.fill(0, SPEAKERS)
    for (let speaker = 0; speaker < speakerLayout.speakerCount; speaker++) {
      const power = WET_POWER * speakerLayout.evenPowerShare[speaker]!
      const leftness = speakerLayout.leftness[speaker]!
      if (power === 0) continue
      const at = SPEAKERS + 4 * speaker
      gains[at] = Math.sqrt((feedPower * (1 + leftness)) / 2)
      gains[at + 1] = Math.sqrt((feedPower * (1 - leftness)) / 2)
      gains[at + 2] = Math.sqrt(power * (1 + SIDE_BIAS * leftness))
      gains[at + 3] = Math.sqrt(power * (1 - SIDE_BIAS * leftness))
    }
  }

  protected render(input: number, wet: number, planeCount: number, frames: number, gains: number): boolean {
    const { kernels, tank, predelay } = this.#parts!
    // The first two wet planes are scratch space for the two sides, until the output taps overwrite them.
    kernels.downmixToSides(input, planeCount, wet, frames, gains + SPEAKERS * 4)
    const fed = predelay.process(wet, wet, frames, gains + PREDELAY * 4)
    const held = kernels.runNetwork(tank.address, wet, frames, gains + LINE_GAINS * 4)
    kernels.readOutputTaps(tank.address, wet, planeCount, frames, gains + SPEAKERS * 4)
    return fed || held !== 0
  }

  protected reset(): void {
    this.#parts!.tank.reset()
    this.#parts!.predelay.reset()
  }
}
