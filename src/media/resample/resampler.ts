import { designLowPass } from './low-pass.ts'
import { PolyphaseStage } from './polyphase-stage.ts'

/**
 * The passband as a fraction of the lower rate's Nyquist frequency: 20 kHz at 44.1 kHz. The stopband starts at Nyquist.
 */
const PASSBAND = 20_000 / 22_050
/** When both rates are at least this, the roll-off starts at about 35 kHz, which is inaudible and halves the work. */
const HIGH_RATE = 88_200
const HIGH_RATE_PASSBAND = 0.8
const BLOCK_FRAMES = 4096
/** A decimator's output stays at least this many times the final rate, which keeps its filter short. */
const DECIMATOR_MARGIN = 1.3

function makeStages(fromRate: number, toRate: number, channels: number): PolyphaseStage[] {
  const lowerRate = Math.min(fromRate, toRate)
  const stopHz = lowerRate / 2
  const passHz = stopHz * (lowerRate >= HIGH_RATE ? HIGH_RATE_PASSBAND : PASSBAND)
  const factor = Math.max(1, Math.floor(fromRate / (toRate * DECIMATOR_MARGIN)))
  const middleRate = fromRate / factor
  const lowPass = designLowPass(passHz / middleRate, stopHz / middleRate)
  const leadFrames = lowPass.taps / 2 - 1
  const main = { lowPass, inputs: fromRate, outputs: toRate * factor }
  if (factor === 1)
    return [new PolyphaseStage({ ...main, leadFrames, maxInputFrames: BLOCK_FRAMES }, channels)]

  // A steep filter's cost grows with its input rate, so a gentle decimator first brings a high rate down. It need only
  // stop what would alias into the final band. It also supplies the main stage's leading frames, including its
  // pre-ringing.
  const gentle = designLowPass(passHz / fromRate, (middleRate - stopHz) / fromRate)
  const decimator = new PolyphaseStage(
    {
      lowPass: gentle,
      inputs: factor,
      outputs: 1,
      leadFrames: gentle.taps / 2 - 1 + leadFrames * factor,
      maxInputFrames: BLOCK_FRAMES,
    },
    channels,
  )
  return [
    decimator,
    new PolyphaseStage({ ...main, leadFrames: 0, maxInputFrames: decimator.maxOutputFrames }, channels),
  ]
}

/** A streaming sample-rate converter, with linear phase and no delay. Each output block is valid until the next. */
export class Resampler {
  readonly #fromRate: number
  readonly #toRate: number
  readonly #channels: number
  readonly #stages: PolyphaseStage[]
  #framesIn = 0
  #framesOut = 0

  constructor(fromRate: number, toRate: number, channels: number) {
    this.#fromRate = fromRate
    this.#toRate = toRate
    this.#channels = channels
    this.#stages = fromRate === toRate ? [] : makeStages(fromRate, toRate, channels)
  }

  *push(planes: readonly Float32Array[]): Generator<readonly Float32Array[]> {
    const frames = planes[0]!.length
    this.#framesIn += frames
    for (let start = 0; start < frames; start += BLOCK_FRAMES) {
      yield this.#process(planes.map((plane) => plane.subarray(start, start + BLOCK_FRAMES)))
    }
  }

  /** Flushes the remaining output. The total length is the input's length times the rate ratio, rounded. */
  *finish(): Generator<readonly Float32Array[]> {
    const total = Math.round((this.#framesIn * this.#toRate) / this.#fromRate)
    const silence = new Array<Float32Array>(this.#channels).fill(new Float32Array(BLOCK_FRAMES))
    while (this.#framesOut < total) {
      const wanted = total - this.#framesOut
      yield this.#process(silence).map((plane) => plane.subarray(0, wanted))
    }
  }

  #process(planes: readonly Float32Array[]): readonly Float32Array[] {
    const output = this.#stages.reduce((input, stage) => stage.process(input), planes)
    this.#framesOut += output[0]!.length
    return output
  }
}
