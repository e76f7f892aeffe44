import loudnessBytes from '../kernels/loudness.as.ts?wasm'
import truePeakBytes from '../kernels/true-peak.as.ts?wasm'
import { kWeighting } from './k-weighting.ts'
import { foldedTaps, gainLimit, TRUE_PEAK_TAPS } from './true-peak-filter.ts'

const PIECE_FRAMES = 512
const PAST_FRAMES = TRUE_PEAK_TAPS + 4
const SPARE_FRAMES = 4
const STRIDE_BYTES = (PAST_FRAMES + PIECE_FRAMES + SPARE_FRAMES) * Float32Array.BYTES_PER_ELEMENT
const WASM_PAGE_BYTES = 65_536
/** EBU Tech 3342 asks for this much silence after a file. */
const TAIL_SECONDS = 1.5

type LoudnessKernel = Record<'COEFFICIENTS' | 'FIGURES' | 'PAIRS' | 'PAIR_BYTES', WebAssembly.Global> & {
  reset(sampleRate: number, pairs: number): void
  weigh(planes: number, strideBytes: number, frames: number, integrating: number): void
  notePeak(peak: number): void
}

type Scan = (...pointersAndCounts: number[]) => void

function instantiate(bytes: Uint8Array<ArrayBuffer>, memory: WebAssembly.Memory): WebAssembly.Exports {
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } }).exports
}

/** Loudness and true peak by ITU-R BS.1770 and EBU Tech 3341 and 3342. Only the constructor allocates. */
export class LoudnessMeter {
  readonly #sampleRate: number
  readonly #pairs: number
  readonly #kernel: LoudnessKernel
  readonly #scan: Scan
  readonly #figures: Float64Array
  readonly #inputs: Float32Array[]
  readonly #peak: Float32Array
  readonly #peakAt: number
  readonly #gainLimitAt: number
  readonly #tableAt: number
  readonly #inputsAt: number
  #blindFrames = 0

  /** `weights` multiply each channel's power. A channel of weight 0 still counts for true peak. */
  constructor(sampleRate: number, weights: readonly number[]) {
    const memory = new WebAssembly.Memory({ initial: 1 })
    const kernel = instantiate(loudnessBytes, memory) as unknown as LoudnessKernel
    this.#kernel = kernel
    this.#scan = instantiate(truePeakBytes, memory).scan as Scan
    this.#sampleRate = sampleRate
    // An odd channel is paired with a plane that stays silent.
    this.#pairs = Math.ceil(weights.length / 2)

    const table = foldedTaps()
    const pairAt = (pair: number): number => kernel.PAIRS.value + pair * kernel.PAIR_BYTES.value
    this.#peakAt = pairAt(this.#pairs)
    this.#gainLimitAt = this.#peakAt + Float32Array.BYTES_PER_ELEMENT
    this.#tableAt = this.#peakAt + 4 * Float32Array.BYTES_PER_ELEMENT
    this.#inputsAt = this.#tableAt + (table.length + PAST_FRAMES) * Float32Array.BYTES_PER_ELEMENT
    memory.grow(Math.floor((this.#inputsAt + 2 * this.#pairs * STRIDE_BYTES) / WASM_PAGE_BYTES))

    const { buffer } = memory
    new Float64Array(buffer, kernel.COEFFICIENTS.value).set(kWeighting(sampleRate))
    for (let pair = 0; pair < this.#pairs; pair++)
      new Float64Array(buffer, pairAt(pair)).set(weights.slice(2 * pair, 2 * pair + 2))
    new Float32Array(buffer, this.#gainLimitAt).set([gainLimit()])
    new Float32Array(buffer, this.#tableAt).set(table)
    this.#figures = new Float64Array(buffer, kernel.FIGURES.value, 5)
    this.#peak = new Float32Array(buffer, this.#peakAt, 1)
    this.#inputs = weights.map(
      (_, channel) => new Float32Array(buffer, this.#inputsAt + channel * STRIDE_BYTES, PIECE_FRAMES),
    )
    kernel.reset(sampleRate, this.#pairs)
  }

  /** Takes the first `frames` of one plane for each weight. How the signal is cut makes no difference. */
  process(planes: readonly Float32Array[], frames: number): void {
    for (let start = 0; start < frames; start += PIECE_FRAMES) {
      const count = Math.min(PIECE_FRAMES, frames - start)
      for (let channel = 0; channel < this.#inputs.length; channel++) {
        const plane = planes[channel]!
        const input = this.#inputs[channel]!
        // `subarray` would allocate.
        if (plane.length <= PIECE_FRAMES) input.set(plane)
        else for (let frame = 0; frame < count; frame++) input[frame] = plane[start + frame]!
      }
      this.#measure(count, true)
    }
  }

  /** Ends a file: takes in the peaks of its last frames, and the silence that range wants. Integrated stays. */
  finish(): void {
    for (const input of this.#inputs) input.fill(0)
    for (let left = Math.ceil(TAIL_SECONDS * this.#sampleRate); left > 0; left -= PIECE_FRAMES)
      this.#measure(Math.min(PIECE_FRAMES, left), false)
  }

  /**
   * Writes momentary, short-term and integrated loudness in LUFS, range in LU, and the highest true peak in
   * dBTP. Where there is none yet, range is 0 and the others are −Infinity.
   */
  read(into: Float64Array, index: number): void {
    this.#kernel.notePeak(this.#peakAt)
    into.set(this.#figures, index)
  }

  reset(): void {
    this.#kernel.reset(this.#sampleRate, this.#pairs)
    this.#peak.fill(0)
    // The past must not count, but silence in its place would make an edge, and overshoot, in a running signal.
    this.#blindFrames = TRUE_PEAK_TAPS
  }

  #measure(frames: number, integrating: boolean): void {
    const blindFrames = Math.min(this.#blindFrames, frames)
    this.#blindFrames -= blindFrames
    this.#kernel.weigh(this.#inputsAt, STRIDE_BYTES, frames, integrating ? 1 : 0)
    this.#scan(
      this.#peakAt,
      this.#inputsAt,
      STRIDE_BYTES,
      this.#inputs.length,
      frames,
      blindFrames,
      this.#tableAt,
      TRUE_PEAK_TAPS,
      this.#gainLimitAt,
    )
  }
}
