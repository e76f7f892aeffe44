import kernelBytes from '../../../worklets/kernels/resample.as.ts?wasm'
import { type LowPass, writeTaps } from './low-pass.ts'

/**
 * The phases in the coefficient table of a filter that cuts at half the input rate. Interpolating between them errs by
 * −118 dB at most.
 */
const FULL_BAND_ROWS = 1024
const WASM_PAGE_BYTES = 65_536
const FLOAT_BYTES = 4

type Filter = (...pointersAndCounts: number[]) => void

interface StagePlan {
  lowPass: LowPass
  /** The stage takes `inputs` frames for every `outputs` that it gives. */
  inputs: number
  outputs: number
  /** Silence put before the input. With `taps / 2 − 1`, the first output lies on the first input. */
  leadFrames: number
  maxInputFrames: number
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b)
}

/**
 * One stage of sample-rate conversion, as a polyphase FIR filter. Its position is a ratio of integers, so it never
 * drifts.
 */
export class PolyphaseStage {
  readonly maxOutputFrames: number
  readonly #filter: Filter
  readonly #taps: number
  readonly #step: number
  readonly #phases: number
  readonly #rows: number
  readonly #inputs: Float32Array[]
  readonly #outputs: Float32Array[]
  #phase = 0
  #heldFrames: number

  constructor({ lowPass, inputs, outputs, leadFrames, maxInputFrames }: StagePlan, channels: number) {
    const divisor = greatestCommonDivisor(inputs, outputs)
    this.#taps = lowPass.taps
    this.#step = inputs / divisor
    this.#phases = outputs / divisor
    this.#rows = Math.min(this.#phases, Math.ceil(FULL_BAND_ROWS * 2 * lowPass.cutoff))
    this.#heldFrames = leadFrames

    const inputFrames = Math.max(leadFrames, this.#taps) + maxInputFrames
    this.maxOutputFrames = Math.ceil((inputFrames * outputs) / inputs)
    const floats = (this.#rows + 1) * this.#taps + channels * (inputFrames + this.maxOutputFrames)
    const memory = new WebAssembly.Memory({ initial: Math.ceil((floats * FLOAT_BYTES) / WASM_PAGE_BYTES) })
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(kernelBytes), { env: { memory } })
    this.#filter = (this.#rows === this.#phases ? exports.filterExact : exports.filterInterpolated) as Filter

    let used = 0
    const take = (length: number): Float32Array => {
      used += length
      return new Float32Array(memory.buffer, (used - length) * FLOAT_BYTES, length)
    }
    // The coefficient table comes first in the WebAssembly memory, at address 0.
    for (let row = 0; row <= this.#rows; row++) writeTaps(lowPass, row / this.#rows, take(this.#taps))
    this.#inputs = Array.from({ length: channels }, () => take(inputFrames))
    this.#outputs = Array.from({ length: channels }, () => take(this.maxOutputFrames))
  }

  /** Gives every output that the input so far allows. The arrays are valid until the next call. */
  process(planes: readonly Float32Array[]): Float32Array[] {
    for (const [channel, input] of this.#inputs.entries()) input.set(planes[channel]!, this.#heldFrames)
    const held = this.#heldFrames + planes[0]!.length
    const frames = Math.max(0, Math.ceil(((held - this.#taps + 1) * this.#phases - this.#phase) / this.#step))
    for (let channel = 0; channel < planes.length; channel += 2) {
      // The kernel filters two channels at once, so an odd last channel is paired with itself.
      this.#filterPair(channel, Math.min(channel + 1, planes.length - 1), frames)
    }

    const position = this.#phase + frames * this.#step
    const spent = Math.floor(position / this.#phases)
    for (const input of this.#inputs) input.copyWithin(0, spent, held)
    this.#phase = position % this.#phases
    this.#heldFrames = held - spent
    return this.#outputs.map((output) => output.subarray(0, frames))
  }

  #filterPair(a: number, b: number, frames: number): void {
    this.#filter(
      this.#inputs[a]!.byteOffset,
      this.#inputs[b]!.byteOffset,
      this.#outputs[a]!.byteOffset,
      this.#outputs[b]!.byteOffset,
      frames,
      0,
      this.#taps * FLOAT_BYTES,
      this.#phase,
      this.#step,
      this.#phases,
      this.#rows,
    )
  }
}
