import loudnessBytes from '../kernels/loudness.as.ts?wasm'
import truePeakBytes from '../kernels/true-peak.as.ts?wasm'
import { kWeighting } from './k-weighting.ts'
import { foldedTaps, gainLimit, TRUE_PEAK_TAPS } from './true-peak-filter.ts'

const BATCH_FRAMES = 512
const HISTORY_FRAMES = TRUE_PEAK_TAPS + 4
const SPARE_FRAMES = 4
const STRIDE_BYTES = (HISTORY_FRAMES + BATCH_FRAMES + SPARE_FRAMES) * Float32Array.BYTES_PER_ELEMENT
const WASM_PAGE_BYTES = 65_536
/** EBU Tech 3342 asks for this much silence after a file. */
const TAIL_SECONDS = 1.5

type LoudnessKernel = Record<'COEFFICIENTS' | 'RESULTS' | 'PAIRS' | 'PAIR_BYTES', WebAssembly.Global> & {
  reset(sampleRate: number, pairs: number): void
  measure(planes: number, strideBytes: number, frames: number, integrating: number): void
  setTruePeak(peak: number): void
}

type ScanPeak = (...pointersAndCounts: number[]) => void

function instantiate(bytes: Uint8Array<ArrayBuffer>, memory: WebAssembly.Memory): WebAssembly.Exports {
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } }).exports
}

/** Measures loudness and true peak by ITU-R BS.1770 and EBU Tech 3341 and 3342. Only the constructor allocates. */
export class LoudnessMeter {
  readonly #sampleRate: number
  readonly #pairs: number
  readonly #kernel: LoudnessKernel
  readonly #scanPeak: ScanPeak
  readonly #results: Float64Array
  readonly #inputs: Float32Array[]
  readonly #peak: Float32Array
  readonly #peakAddress: number
  readonly #gainLimitAddress: number
  readonly #tableAddress: number
  readonly #inputsAddress: number
  #samplePeakFrames = 0

  /** `weights` multiply each channel's power. A channel of weight 0 still counts for true peak. */
  constructor(sampleRate: number, weights: readonly number[]) {
    const memory = new WebAssembly.Memory({ initial: 1 })
    const kernel = instantiate(loudnessBytes, memory) as unknown as LoudnessKernel
    this.#kernel = kernel
    this.#scanPeak = instantiate(truePeakBytes, memory).scanPeak as ScanPeak
    this.#sampleRate = sampleRate
    // The kernel filters channels in pairs. With an odd number, the last is paired with a plane that stays silent.
    this.#pairs = Math.ceil(weights.length / 2)

    const table = foldedTaps()
    const pairAddress = (pair: number): number => kernel.PAIRS.value + pair * kernel.PAIR_BYTES.value
    this.#peakAddress = pairAddress(this.#pairs)
    this.#gainLimitAddress = this.#peakAddress + Float32Array.BYTES_PER_ELEMENT
    this.#tableAddress = this.#peakAddress + 4 * Float32Array.BYTES_PER_ELEMENT
    this.#inputsAddress =
      this.#tableAddress + (table.length + HISTORY_FRAMES) * Float32Array.BYTES_PER_ELEMENT
    memory.grow(Math.floor((this.#inputsAddress + 2 * this.#pairs * STRIDE_BYTES) / WASM_PAGE_BYTES))

    const { buffer } = memory
    new Float64Array(buffer, kernel.COEFFICIENTS.value).set(kWeighting(sampleRate))
    for (let pair = 0; pair < this.#pairs; pair++)
      new Float64Array(buffer, pairAddress(pair)).set(weights.slice(2 * pair, 2 * pair + 2))
    new Float32Array(buffer, this.#gainLimitAddress).set([gainLimit()])
    new Float32Array(buffer, this.#tableAddress).set(table)
    this.#results = new Float64Array(buffer, kernel.RESULTS.value, 5)
    this.#peak = new Float32Array(buffer, this.#peakAddress, 1)
    this.#inputs = weights.map(
      (_, channel) => new Float32Array(buffer, this.#inputsAddress + channel * STRIDE_BYTES, BATCH_FRAMES),
    )
    kernel.reset(sampleRate, this.#pairs)
  }

  /**
   * Measures the first `frames` of each plane, one plane for each weight. The block size does not affect the result.
   */
  process(planes: readonly Float32Array[], frames: number): void {
    for (let start = 0; start < frames; start += BATCH_FRAMES) {
      const count = Math.min(BATCH_FRAMES, frames - start)
      for (let channel = 0; channel < this.#inputs.length; channel++) {
        const plane = planes[channel]!
        const input = this.#inputs[channel]!
        // A long plane is copied by a loop, because `subarray` would allocate.
        if (plane.length <= BATCH_FRAMES) input.set(plane)
        else for (let frame = 0; frame < count; frame++) input[frame] = plane[start + frame]!
      }
      this.#measure(count, true)
    }
  }

  /**
   * Call at the end of a file. It feeds in silence, which brings out the true peaks of the last frames and completes
   * the loudness range. Integrated loudness does not change.
   */
  finish(): void {
    for (const input of this.#inputs) input.fill(0)
    for (let left = Math.ceil(TAIL_SECONDS * this.#sampleRate); left > 0; left -= BATCH_FRAMES)
      this.#measure(Math.min(BATCH_FRAMES, left), false)
  }

  /**
   * Writes five values from `index` on: momentary, short-term and integrated loudness in LUFS, range in LU, and the
   * highest true peak in dBTP. Until there is enough signal, range is 0 and the others are −Infinity.
   */
  read(into: Float64Array, index: number): void {
    this.#kernel.setTruePeak(this.#peakAddress)
    into.set(this.#results, index)
  }

  reset(): void {
    this.#kernel.reset(this.#sampleRate, this.#pairs)
    this.#peak.fill(0)
    // Audio from before the reset must not count. Clearing the filter's history would put a step in a running signal,
    // which would overshoot. So only sample peaks count until the old audio has left the filter.
    this.#samplePeakFrames = TRUE_PEAK_TAPS
  }

  #measure(frames: number, integrating: boolean): void {
    const samplePeakFrames = Math.min(this.#samplePeakFrames, frames)
    this.#samplePeakFrames -= samplePeakFrames
    this.#kernel.measure(this.#inputsAddress, STRIDE_BYTES, frames, integrating ? 1 : 0)
    this.#scanPeak(
      this.#peakAddress,
      this.#inputsAddress,
      STRIDE_BYTES,
      this.#inputs.length,
      frames,
      samplePeakFrames,
      this.#tableAddress,
      TRUE_PEAK_TAPS,
      this.#gainLimitAddress,
    )
  }
}
