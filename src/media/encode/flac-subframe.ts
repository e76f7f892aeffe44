// One channel of one FLAC frame: RFC 9639, section 9.2.
import type { BitWriter } from './bit-writer.ts'
import { fitPredictor, type Predictor } from './linear-predictor.ts'

const TYPE = { constant: 0, verbatim: 1, predicted: 32 }
const ORDER = 8
const PARTITION_ORDER = 4
/** Keeps a zigzag-coded residual within a positive 32-bit integer. */
const MAX_RESIDUAL = 2 ** 29
const MAX_SHORT_PARAMETER = 14

interface Partition {
  /** Residuals, zigzag-coded so that none is negative. */
  readonly values: Int32Array
  readonly riceParameter: number
  /** An upper bound on the coded size of the values. */
  readonly bits: number
}

/** Writes a subframe. It is never larger than the verbatim samples plus a header. */
export function writeSubframe(out: BitWriter, block: Int32Array, depthBits: number): void {
  if (block.every((sample) => sample === block[0])) {
    out.write(TYPE.constant << 1, 8)
    out.write(block[0]!, depthBits)
    return
  }
  const used = block.reduce((all, sample) => all | sample)
  const wastedBits = 31 - Math.clz32(used & -used)
  const samples = wastedBits ? block.map((sample) => sample >> wastedBits) : block
  const bits = depthBits - wastedBits
  const start = (type: number, plain: Int32Array): void => {
    out.write((type << 1) | Math.sign(wastedBits), 8)
    out.write(1, wastedBits)
    for (const sample of plain) out.write(sample, bits)
  }

  // With 16-bit audio, 12-bit coefficients let a decoder use 32-bit sums.
  const precisionBits = bits > 17 ? 15 : 12
  const predictor = fitPredictor(samples, ORDER, precisionBits)
  const partitions = samples.length > ORDER ? partitionResidual(samples, predictor) : undefined
  const cost = partitions?.reduce((sum, each) => sum + 5 + each.bits, 15 + ORDER * (bits + precisionBits))
  if (!partitions || cost! >= samples.length * bits) {
    start(TYPE.verbatim, samples)
    return
  }
  start(TYPE.predicted + ORDER - 1, samples.subarray(0, ORDER))
  out.write(precisionBits - 1, 4)
  out.write(predictor.shift, 5)
  for (const coefficient of predictor.coefficients) out.write(coefficient, precisionBits)
  writeResidual(out, partitions)
}

/** Computes the residuals and splits them into Rice partitions. Returns undefined if one is too large to code. */
function partitionResidual(samples: Int32Array, { coefficients, shift }: Predictor): Partition[] | undefined {
  const { length } = samples
  const folded = new Int32Array(length)
  const taps = Float64Array.from(coefficients, (each) => each / 2 ** shift)
  for (let frame = ORDER; frame < length; frame++) {
    // Exact: the sum needs no more than 43 bits.
    let sum = 0
    for (let tap = 0; tap < ORDER; tap++) sum += taps[tap]! * samples[frame - 1 - tap]!
    const residual = samples[frame]! - Math.floor(sum)
    if (Math.abs(residual) > MAX_RESIDUAL) return undefined
    folded[frame] = (residual << 1) ^ (residual >> 31)
  }
  const divided = length / 2 ** PARTITION_ORDER
  const size = Number.isInteger(divided) && divided > ORDER ? divided : length
  return Array.from({ length: length / size }, (_, index) =>
    partitionOf(folded.subarray(index * size || ORDER, (index + 1) * size)),
  )
}

function partitionOf(values: Int32Array): Partition {
  let sum = 0
  for (let index = 0; index < values.length; index++) sum += values[index]!
  const riceParameter = Math.max(0, Math.floor(Math.log2(sum / values.length)))
  return { values, riceParameter, bits: values.length * (riceParameter + 1) + sum / 2 ** riceParameter }
}

function writeResidual(out: BitWriter, partitions: readonly Partition[]): void {
  const long = Number(partitions.some(({ riceParameter }) => riceParameter > MAX_SHORT_PARAMETER))
  out.write(long, 2)
  out.write(Math.log2(partitions.length), 4)
  for (const { values, riceParameter } of partitions) {
    out.write(riceParameter, 4 + long)
    const stopBit = 1 << riceParameter
    for (let index = 0; index < values.length; index++) {
      const value = values[index]!
      out.write(stopBit | (value & (stopBit - 1)), (value >> riceParameter) + 1 + riceParameter)
    }
  }
}
