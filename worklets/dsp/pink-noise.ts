/** Below this the spectrum is flat and then high-passed, so that little of the level goes to inaudible rumble. */
const LOWEST_HZ = 10
/** The filter's impulse response has died away after this long. */
const RESPONSE_SECONDS = 0.25

/**
 * Noise with the same power in each octave, and the RMS of a full-scale sine. White noise is filtered by a pole every
 * two octaves, with a zero halfway between each pair, which falls by 3 dB an octave on average.
 */
export class PinkNoise {
  readonly #poles: Float64Array
  readonly #zeros: Float64Array
  readonly #states: Float64Array
  readonly #scale: number
  /** Marsaglia's xorshift32. */
  readonly #seed = Int32Array.of(0x2545f491)

  constructor(sampleRate: number) {
    const radius = (hertz: number): number => Math.exp((-2 * Math.PI * hertz) / sampleRate)
    const corners: number[] = []
    for (let hertz = LOWEST_HZ; hertz < sampleRate; hertz *= 4) corners.push(hertz)
    this.#poles = Float64Array.from([LOWEST_HZ, ...corners], radius)
    this.#zeros = Float64Array.from([0, ...corners.map((hertz) => 2 * hertz)], radius)
    this.#states = new Float64Array(this.#poles.length)

    const response = new Float32Array(Math.round(RESPONSE_SECONDS * sampleRate))
    response[0] = 1
    this.#filter(response, 0, response.length)
    this.#states.fill(0)
    // Uniform noise over ±1 has a power of 1/3, and a full-scale sine has 1/2: hence the factor 1.5.
    this.#scale = Math.sqrt(1.5 / response.reduce((sum, sample) => sum + sample * sample, 0)) / 2 ** 31
  }

  fill(into: Float32Array, offset: number, frames: number): void {
    let seed = this.#seed[0]!
    for (let frame = offset; frame < offset + frames; frame++) {
      seed ^= seed << 13
      seed ^= seed >>> 17
      seed ^= seed << 5
      into[frame] = seed * this.#scale
    }
    this.#seed[0] = seed
    this.#filter(into, offset, frames)
  }

  #filter(samples: Float32Array, offset: number, frames: number): void {
    const states = this.#states
    for (let frame = offset; frame < offset + frames; frame++) {
      let sample = samples[frame]!
      for (let stage = 0; stage < states.length; stage++) {
        const output = sample + states[stage]!
        states[stage] = this.#poles[stage]! * output - this.#zeros[stage]! * sample
        sample = output
      }
      samples[frame] = sample
    }
  }
}
