import type { EarFilters } from '../../src/mix/plan/plan.ts'
import kernelBytes from '../kernels/convolve.as.ts?wasm'

/** kernels/convolve.as.ts is written for these sizes. */
const BLOCK_FRAMES = 128
const POINTS = 2 * BLOCK_FRAMES
const STAGES = 8

const FLOAT_BYTES = 4
const COMPLEX_BYTES = 2 * POINTS * FLOAT_BYTES
const WASM_PAGE_BYTES = 65_536

// The layout of the kernel's memory, in bytes. The filters' spectra come after SUMS.
const TWIDDLES = 0
const SIGNAL = TWIDDLES + STAGES * POINTS * FLOAT_BYTES
const SPECTRUM = SIGNAL + COMPLEX_BYTES
const SCRATCH = SPECTRUM + COMPLEX_BYTES
const OUTPUT = SCRATCH + COMPLEX_BYTES
const SUMS = OUTPUT + COMPLEX_BYTES

interface Kernel {
  transform(signal: number, spectrum: number, scratch: number, twiddles: number): void
  isSilent(block: number): number
  accumulate(spectrum: number, filter: number, sums: number, partitions: number): void
  finish(sums: number, output: number, scratch: number, twiddles: number, partitions: number): void
}

function writeTwiddles(table: Float32Array): void {
  for (let stage = 0; stage < STAGES; stage++) {
    for (let pair = 0; pair < BLOCK_FRAMES; pair++) {
      const angle = (2 * Math.PI * ((pair >> stage) << stage)) / POINTS
      table[stage * POINTS + pair] = Math.cos(angle)
      table[stage * POINTS + BLOCK_FRAMES + pair] = Math.sin(angle)
    }
  }
}

/**
 * Renders speakers for headphones: convolves each with its two ear filters and sums the results, by partitioned
 * overlap-add with no latency. A speaker's two filters are stored as the real and imaginary parts of one complex
 * filter, so a block takes one FFT for each speaker that is not silent, and one inverse FFT for both ears.
 */
export class BinauralConvolver {
  readonly #kernel: Kernel
  readonly #partitions: number
  readonly #filterAddresses: readonly number[]
  readonly #signal: Float32Array
  readonly #left: Float32Array
  readonly #right: Float32Array

  constructor(filters: EarFilters) {
    this.#partitions = Math.ceil(Math.max(1, ...filters.flat().map(({ length }) => length)) / BLOCK_FRAMES)
    const filterBytes = this.#partitions * COMPLEX_BYTES
    this.#filterAddresses = filters.map((_, speaker) => SUMS + (speaker + 1) * filterBytes)
    const bytes = SUMS + (filters.length + 1) * filterBytes
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / WASM_PAGE_BYTES) })
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(kernelBytes), { env: { memory } })
    this.#kernel = exports as unknown as Kernel
    this.#signal = new Float32Array(memory.buffer, SIGNAL, 2 * POINTS)
    this.#left = new Float32Array(memory.buffer, OUTPUT, BLOCK_FRAMES)
    this.#right = new Float32Array(memory.buffer, OUTPUT + POINTS * FLOAT_BYTES, BLOCK_FRAMES)

    writeTwiddles(new Float32Array(memory.buffer, TWIDDLES, STAGES * POINTS))
    for (const [speaker, ears] of filters.entries()) this.#load(ears, this.#filterAddresses[speaker]!)
  }

  /** Takes one block of each speaker, and overwrites `left` and `right`. */
  process(speakers: readonly Float32Array[], left: Float32Array, right: Float32Array): void {
    const kernel = this.#kernel
    for (let speaker = 0; speaker < this.#filterAddresses.length; speaker++) {
      this.#signal.set(speakers[speaker]!)
      if (kernel.isSilent(SIGNAL)) continue
      kernel.transform(SIGNAL, SPECTRUM, SCRATCH, TWIDDLES)
      kernel.accumulate(SPECTRUM, this.#filterAddresses[speaker]!, SUMS, this.#partitions)
    }
    kernel.finish(SUMS, OUTPUT, SCRATCH, TWIDDLES, this.#partitions)
    left.set(this.#left)
    right.set(this.#right)
  }

  #load([left, right]: EarFilters[number], address: number): void {
    for (let partition = 0; partition < this.#partitions; partition++) {
      const start = partition * BLOCK_FRAMES
      this.#signal.set(left.subarray(start, start + BLOCK_FRAMES))
      this.#signal.set(right.subarray(start, start + BLOCK_FRAMES), POINTS)
      this.#kernel.transform(SIGNAL, address + partition * COMPLEX_BYTES, SCRATCH, TWIDDLES)
      this.#signal.fill(0)
    }
  }
}
