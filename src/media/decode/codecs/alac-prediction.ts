import type { BitReader } from './bit-reader.ts'

const ESCAPE_PREFIX = 9
const RUN_BITS = 16
const MAX_MEAN = 0xffff
/** When the running mean (nine fractional bits) falls below this, the stream codes a run of zeros. */
const QUIET_MEAN = 128
/** This predictor order is a special case: each sample is the previous one plus the residual. */
const SUMMING_ORDER = 31

export interface RiceParameters {
  /** How fast the running mean follows, in 512ths. */
  adaptation: number
  firstMean: number
  maxParameter: number
}

interface Predictor {
  isTwoStage: boolean
  shift: number
  /** The most recent sample's weight comes first. The weights adapt as samples are decoded. */
  weights: Int16Array
}

/** A Golomb code with divisor 2^parameter − 1, or after nine ones a plain value. */
function readCode(reader: BitReader, parameter: number, plainBits: number): number {
  const ones = Math.min(ESCAPE_PREFIX, Math.clz32(~reader.peek()))
  reader.skip(Math.min(ESCAPE_PREFIX, ones + 1))
  if (ones === ESCAPE_PREFIX) return reader.unsigned(plainBits)
  const rest = reader.peek() >>> (32 - parameter)
  reader.skip(rest > 1 ? parameter : parameter - 1)
  return ones * ((1 << parameter) - 1) + Math.max(0, rest - 1)
}

/** Decodes adaptive Rice codes into `samples`, which must be all zeros. */
export function readResidual(
  reader: BitReader,
  rules: RiceParameters,
  bits: number,
  samples: Int32Array,
): void {
  const { adaptation, maxParameter } = rules
  let mean = rules.firstMean
  let afterRun = 0
  for (let i = 0; i < samples.length; i++) {
    const parameter = Math.min(maxParameter, 31 - Math.clz32((mean >> 9) + 3))
    const folded = readCode(reader, parameter, bits) + afterRun
    samples[i] = (folded >>> 1) ^ -(folded & 1)
    mean = folded > MAX_MEAN ? MAX_MEAN : mean + folded * adaptation - ((mean * adaptation) >> 9)
    afterRun = 0
    if (mean >= QUIET_MEAN || i + 1 === samples.length) continue
    const run = readCode(reader, Math.min(maxParameter, Math.clz32(mean) - 24 + ((mean + 16) >> 6)), RUN_BITS)
    i += run
    // The sample that ends a run cannot be zero, so it is coded one lower.
    afterRun = run < MAX_MEAN ? 1 : 0
    mean = 0
  }
}

function sumUpTo(samples: Int32Array, end: number, spareBits: number): void {
  for (let i = 1; i < end; i++) samples[i] = ((samples[i]! + samples[i - 1]!) << spareBits) >> spareBits
}

/** Turns a residual into samples. */
export function restore(samples: Int32Array, { isTwoStage, shift, weights }: Predictor, bits: number): void {
  const spareBits = 32 - bits
  const order = weights.length
  if (isTwoStage) sumUpTo(samples, samples.length, spareBits)
  if (order === 0) return
  const warmUp = order === SUMMING_ORDER ? samples.length : Math.min(samples.length, order + 1)
  sumUpTo(samples, warmUp, spareBits)
  const half = (1 << shift) >> 1
  for (let i = warmUp; i < samples.length; i++) {
    const base = samples[i - order - 1]!
    let error = samples[i]!
    let sum = half
    for (let back = 0; back < order; back++) {
      sum = (sum + Math.imul(weights[back]!, samples[i - 1 - back]! - base)) | 0
    }
    samples[i] = ((base + error + (sum >> shift)) << spareBits) >> spareBits
    // Adapts the weights against the error, oldest sample first, until the error is used up.
    const direction = Math.sign(error)
    for (let back = order - 1; back >= 0 && error * direction > 0; back--) {
      const difference = base - samples[i - 1 - back]!
      const step = difference > 0 ? direction : difference < 0 ? -direction : 0
      weights[back]! -= step
      error -= (order - back) * (Math.imul(difference, step) >> shift)
    }
  }
}
