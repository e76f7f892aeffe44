/** Each reading covers a sixth of an octave, so that pink noise is level. */
const HALF_BAND = 2 ** (1 / 12)
/** The sum of a Hann-windowed sine's bins, over its squared amplitude and the squared length. */
const HANN_POWER = 3 / 32

/** Measures the level in bands centred on given frequencies. */
export class Analyser {
  readonly #window: Float64Array
  readonly #cosines: Float64Array
  readonly #sines: Float64Array
  readonly #reversed: Uint32Array
  readonly #real: Float64Array
  readonly #imaginary: Float64Array
  /** Cumulative power: for each bin, the sum of all bins below it. */
  readonly #cumulativePower: Float64Array

  /** `frames` is a power of two. */
  constructor(frames: number) {
    const table = (at: (angle: number) => number): Float64Array =>
      Float64Array.from({ length: frames }, (_, index) => at((2 * Math.PI * index) / frames))
    this.#window = table((angle) => 0.5 - 0.5 * Math.cos(angle))
    this.#cosines = table(Math.cos)
    this.#sines = table(Math.sin)
    this.#reversed = new Uint32Array(frames)
    for (let index = 1; index < frames; index++)
      this.#reversed[index] = (this.#reversed[index >> 1]! >> 1) | (index & 1 ? frames >> 1 : 0)
    this.#real = new Float64Array(frames)
    this.#imaginary = new Float64Array(frames)
    this.#cumulativePower = new Float64Array(frames / 2 + 1)
  }

  /** In dB, where a full-scale sine reads 0. */
  levelsDb(samples: Float32Array, sampleRate: number, centresHz: readonly number[]): number[] {
    const frames = samples.length
    this.#transform(samples)
    for (let bin = 0; bin < frames / 2; bin++)
      this.#cumulativePower[bin + 1] =
        this.#cumulativePower[bin]! + this.#real[bin]! ** 2 + this.#imaginary[bin]! ** 2
    return centresHz.map((hz) => {
      const bin = (hz * frames) / sampleRate
      const bins = bin * (HALF_BAND - 1 / HALF_BAND)
      // A band narrower than the FFT's bins is averaged over two of them, or the bass would be drawn as steps.
      const halfWidth = Math.max(1, bins / 2)
      const power =
        ((this.#powerBelow(bin + halfWidth) - this.#powerBelow(bin - halfWidth)) * bins) / (2 * halfWidth)
      return 10 * Math.log10(Math.max(1e-20, power / (HANN_POWER * frames ** 2)))
    })
  }

  #powerBelow(bin: number): number {
    const position = Math.max(0, Math.min(bin + 0.5, this.#cumulativePower.length - 2))
    const whole = Math.floor(position)
    return (
      this.#cumulativePower[whole]! +
      (this.#cumulativePower[whole + 1]! - this.#cumulativePower[whole]!) * (position - whole)
    )
  }

  /** A radix-2 FFT. */
  #transform(samples: Float32Array): void {
    const [real, imaginary, frames] = [this.#real, this.#imaginary, samples.length]
    for (let index = 0; index < frames; index++)
      real[this.#reversed[index]!] = samples[index]! * this.#window[index]!
    imaginary.fill(0)
    for (let half = 1; half < frames; half *= 2) {
      for (let first = 0; first < frames; first += 2 * half) {
        for (let a = first, twiddle = 0; a < first + half; a++, twiddle += frames / half / 2) {
          const b = a + half
          const re = real[b]! * this.#cosines[twiddle]! + imaginary[b]! * this.#sines[twiddle]!
          const im = imaginary[b]! * this.#cosines[twiddle]! - real[b]! * this.#sines[twiddle]!
          real[b] = real[a]! - re
          imaginary[b] = imaginary[a]! - im
          real[a] = real[a]! + re
          imaginary[a] = imaginary[a]! + im
        }
      }
    }
  }
}
