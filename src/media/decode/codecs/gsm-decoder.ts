// GSM 06.10 full-rate speech, in the 16-bit arithmetic of the standard's decoder.

import type { CodecConfig, PacketDecoder } from '../decoding.ts'

const FRAME_SAMPLES = 160
const SUBFRAME_SAMPLES = 40
const PULSES = 13
const [MIN_LAG, MAX_LAG] = [40, 120]
/** For each of the eight log-area ratios: its width in bits, and the offset and inverse slope of its quantiser. */
const RATIO_BITS = [6, 6, 5, 5, 4, 4, 3, 3]
const RATIO_OFFSETS = [0, 0, 2048, -2560, 94, -1792, -341, -1144]
const RATIO_SCALES = [13_107, 13_107, 13_107, 13_107, 19_223, 17_476, 31_454, 29_708]
const PITCH_GAINS = [3277, 11_469, 21_299, 32_767]
const DE_EMPHASIS = 28_180

type ReadBits = (count: number) => number

const saturate = (value: number): number => Math.max(-32_768, Math.min(32_767, value))
const multiply = (a: number, b: number): number => saturate((a * b + 16_384) >> 15)

/** WAV packs the fields from the lowest bit up. */
function bitsOf(data: Uint8Array): ReadBits {
  let at = 0
  return (count) => {
    const word = data[at >> 3]! | ((data[(at >> 3) + 1] ?? 0) << 8)
    const value = (word >> (at & 7)) & ((1 << count) - 1)
    at += count
    return value
  }
}

function readRatios(read: ReadBits): number[] {
  return RATIO_BITS.map((bits, i) => {
    const coded = (read(bits) - (1 << (bits - 1))) << 10
    return saturate(2 * multiply(RATIO_SCALES[i]!, saturate(coded - 2 * RATIO_OFFSETS[i]!)))
  })
}

function reflectionOf(ratio: number): number {
  const size = Math.abs(ratio)
  return (
    Math.sign(ratio) *
    (size < 11_059 ? size * 2 : size < 20_070 ? size + 11_059 : saturate((size >> 2) + 26_112))
  )
}

/** Reads a subframe's excitation: 13 pulses, on every third sample, scaled by a small floating-point number. */
function readPulses(read: ReadBits): Int16Array {
  const [grid, scale] = [read(2), read(6)]
  let exponent = scale > 15 ? (scale >> 3) - 1 : 0
  let mantissa = scale - exponent * 8
  for (; mantissa < 8; exponent--) mantissa = mantissa * 2 + 1
  const [factor, shift] = [(mantissa + 1) * 2048 - 1, 6 - exponent]
  const pulses = new Int16Array(SUBFRAME_SAMPLES)
  for (let i = 0; i < PULSES; i++)
    pulses[grid + 3 * i] = saturate(multiply(factor, (read(3) * 2 - 7) << 12) + ((1 << shift) >> 1)) >> shift
  return pulses
}

class GsmState {
  /** The residual of this frame, after as much of the earlier ones as a pitch lag can reach. */
  readonly #residual = new Int16Array(MAX_LAG + FRAME_SAMPLES)
  readonly #lattice = new Int16Array(RATIO_BITS.length + 1)
  #ratios = RATIO_BITS.map(() => 0)
  #lag = MIN_LAG
  #output = 0

  decodeFrame(read: ReadBits, into: Float32Array): void {
    const [old, next] = [this.#ratios, readRatios(read)]
    this.#ratios = next
    this.#readResidual(read)
    // The filter moves from the last frame's shape to this one's in three steps.
    const blend = (mix: (a: number, b: number) => number): number[] => old.map((a, i) => mix(a, next[i]!))
    this.#synthesise(
      blend((a, b) => (a >> 2) + (b >> 2) + (a >> 1)),
      into,
      0,
      13,
    )
    this.#synthesise(
      blend((a, b) => (a >> 1) + (b >> 1)),
      into,
      13,
      27,
    )
    this.#synthesise(
      blend((a, b) => (a >> 2) + (b >> 2) + (b >> 1)),
      into,
      27,
      40,
    )
    this.#synthesise(next, into, 40, FRAME_SAMPLES)
  }

  #readResidual(read: ReadBits): void {
    const residual = this.#residual.copyWithin(0, FRAME_SAMPLES)
    for (let start = MAX_LAG; start < residual.length; start += SUBFRAME_SAMPLES) {
      const [lag, gain] = [read(7), PITCH_GAINS[read(2)]!]
      if (lag >= MIN_LAG && lag <= MAX_LAG) this.#lag = lag
      const pulses = readPulses(read)
      for (let i = 0; i < SUBFRAME_SAMPLES; i++)
        residual[start + i] = saturate(pulses[i]! + multiply(gain, residual[start + i - this.#lag]!))
    }
  }

  #synthesise(ratios: readonly number[], into: Float32Array, start: number, end: number): void {
    const reflections = ratios.map(reflectionOf)
    const lattice = this.#lattice
    for (let at = start; at < end; at++) {
      let sample = this.#residual[MAX_LAG + at]!
      for (let i = reflections.length - 1; i >= 0; i--) {
        sample = saturate(sample - multiply(reflections[i]!, lattice[i]!))
        lattice[i + 1] = saturate(lattice[i]! + multiply(reflections[i]!, sample))
      }
      lattice[0] = sample
      this.#output = saturate(sample + multiply(this.#output, DE_EMPHASIS))
      into[at] = (saturate(2 * this.#output) & ~7) / 32_768
    }
  }
}

/** GSM in WAV. A packet is one block of 65 bytes, which holds two frames. */
export function gsmWavDecoder({ sampleRate }: CodecConfig): PacketDecoder {
  const state = new GsmState()
  return {
    decode(data) {
      const read = bitsOf(data)
      const plane = new Float32Array(2 * FRAME_SAMPLES)
      state.decodeFrame(read, plane)
      state.decodeFrame(read, plane.subarray(FRAME_SAMPLES))
      return { planes: [plane], sampleRate, speakers: [] }
    },
  }
}
