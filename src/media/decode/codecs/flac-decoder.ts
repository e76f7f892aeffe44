import { crcOf } from '../../crc.ts'
import type { SpeakerOrder } from '../../inspect/speaker-order.ts'
import type { DecodedChunk, PacketDecoder } from '../decoding.ts'
import { BitReader } from './bit-reader.ts'
import { codecSpeakers } from './codec-speakers.ts'
import { type FrameHeader, readFrameHeader, type StreamInfo } from './flac-headers.ts'

// RFC 9639, section 9.2. Doubles hold every sum that 32-bit audio can make.
const [CONSTANT, VERBATIM, FIRST_FIXED, FIRST_LINEAR] = [0, 1, 8, 32]
const FIXED_PREDICTORS = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]]
const MAX_BLOCK_FRAMES = 65_536
const crc16 = crcOf(16, 0x8005)

function readResidual(reader: BitReader, order: number, samples: Float64Array): void {
  const parameterBits = 4 + reader.unsigned(2)
  const partitionFrames = samples.length / 2 ** reader.unsigned(4)
  if (parameterBits > 5 || !Number.isInteger(partitionFrames) || partitionFrames < order) {
    throw new Error('Bad residual.')
  }
  for (let i = order, end = partitionFrames; end <= samples.length; end += partitionFrames) {
    const parameter = reader.unsigned(parameterBits)
    if (parameter === (1 << parameterBits) - 1) {
      for (const bits = reader.unsigned(5); i < end; i++) samples[i] = reader.signed(bits)
    }
    for (; i < end; i++) {
      const folded = (reader.unary() << parameter) | reader.unsigned(parameter)
      samples[i] = (folded >>> 1) ^ -(folded & 1)
    }
  }
}

function predict(samples: Float64Array, weights: Float64Array, shift: number): void {
  const scale = 2 ** -shift
  for (let i = weights.length; i < samples.length; i++) {
    let sum = 0
    for (let back = 0; back < weights.length; back++) sum += weights[back]! * samples[i - 1 - back]!
    samples[i]! += Math.floor(sum * scale)
  }
}

function readSubframe(reader: BitReader, fullBits: number, samples: Float64Array): void {
  const type = reader.unsigned(7)
  const wastedBits = reader.unsigned(1) ? reader.unary() + 1 : 0
  const bits = fullBits - wastedBits
  const fixed = FIXED_PREDICTORS[type - FIRST_FIXED]
  const order = fixed?.length ?? type - FIRST_LINEAR + 1
  if (bits < 1 || (type > VERBATIM && !fixed && (order < 1 || order > 32))) throw new Error('Bad subframe.')
  if (type === CONSTANT) samples.fill(reader.signed(bits))
  else for (let i = 0; i < (type === VERBATIM ? samples.length : order); i++) samples[i] = reader.signed(bits)
  if (type > VERBATIM) {
    const [precision, shift] = fixed ? [0, 0] : [reader.unsigned(4) + 1, reader.signed(5)]
    const weights = Float64Array.from(fixed ?? Array.from({ length: order }, () => reader.signed(precision)))
    readResidual(reader, order, samples)
    predict(samples, weights, shift)
  }
  if (wastedBits) for (let i = 0, scale = 2 ** wastedBits; i < samples.length; i++) samples[i]! *= scale
}

function unmix(stereo: FrameHeader['stereo'], left: Float64Array, right: Float64Array): void {
  if (stereo === 'side-right') for (let i = 0; i < left.length; i++) left[i]! += right[i]!
  if (stereo === 'mid-side') for (let i = 0; i < left.length; i++) left[i]! += Math.ceil(right[i]! / 2)
  if (stereo !== 'side-right') for (let i = 0; i < left.length; i++) right[i] = left[i]! - right[i]!
}

/**
 * Decodes FLAC frames. It is written here because the WebAssembly build of libFLAC scales by 2^(bits − 1) − 1, and
 * Chromium's decoder stops at damage.
 */
export class FlacDecoder implements PacketDecoder {
  readonly #info: StreamInfo
  readonly #speakers: SpeakerOrder
  readonly #work: Float64Array[]

  constructor(info: StreamInfo) {
    this.#info = info
    this.#speakers = codecSpeakers('flac', info.channels)
    this.#work = Array.from({ length: info.channels }, () => new Float64Array(MAX_BLOCK_FRAMES))
  }

  decode(data: Uint8Array): DecodedChunk {
    const header = readFrameHeader(data, this.#info)
    if (!header) throw new Error('Bad frame header.')
    return this.#frame(data, header).chunk
  }

  /** Decodes the frame at the start of `bytes` and gives its length. Returns undefined if it is damaged. */
  tryFrame(bytes: Uint8Array, header: FrameHeader): { chunk: DecodedChunk; byteCount: number } | undefined {
    try {
      return this.#frame(bytes, header)
    } catch {
      return undefined
    }
  }

  #frame(bytes: Uint8Array, header: FrameHeader): { chunk: DecodedChunk; byteCount: number } {
    const { bits, sampleRate } = this.#info
    const { frames, stereo } = header
    const reader = new BitReader(bytes, header.byteCount)
    const channels = this.#work.map((samples) => samples.subarray(0, frames))
    const side = stereo && (stereo === 'side-right' ? 0 : 1)
    for (const [channel, samples] of channels.entries())
      readSubframe(reader, channel === side ? bits + 1 : bits, samples)
    reader.skip((-reader.position & 7) + 16)
    const byteCount = reader.position / 8
    if (crc16(bytes.subarray(0, byteCount)) !== 0) throw new Error('Bad checksum.')
    if (stereo) unmix(stereo, channels[0]!, channels[1]!)
    const scale = 2 ** (1 - bits)
    const planes = channels.map((samples) => {
      const plane = new Float32Array(frames)
      for (let i = 0; i < frames; i++) {
        const sample = samples[i]! * scale
        // Damage can pass a 16-bit checksum, and a wrong predictor then grows to infinity.
        if (!(Math.abs(sample) <= 1)) throw new Error('Bad sample.')
        plane[i] = sample
      }
      return plane
    })
    return { chunk: { planes, sampleRate, speakers: this.#speakers }, byteCount }
  }
}
