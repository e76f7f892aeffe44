import { textAt, viewOf } from '../../byte-source.ts'
import { checkFormat } from '../../inspect/file-limits.ts'
import type { AudioFormat } from '../../pcm-layout.ts'
import type { DecodedChunk, PacketDecoder } from '../decoding.ts'
import { type RiceParameters, readResidual, restore } from './alac-prediction.ts'
import { BitReader } from './bit-reader.ts'
import { codecSpeakers } from './codec-speakers.ts'

/** In MP4 and in older CAF files, the configuration is wrapped in a box with this header. */
const BOX_START = '\0\0\0\x24alac\0\0\0\0'
const MAX_PACKET_FRAMES = 65_536
/** The channel count of each element type: a single channel, a pair, and the LFE. */
const ELEMENT_CHANNELS: Readonly<Record<number, number>> = { 0: 1, 1: 2, 3: 1 }

interface AlacConfig extends AudioFormat, RiceParameters {
  packetFrames: number
  bits: number
}

function readConfig(extradata: Uint8Array): AlacConfig {
  const box = textAt(extradata, 0, extradata.length).indexOf(BOX_START)
  const view = viewOf(box < 0 ? extradata : extradata.subarray(box + BOX_START.length))
  const config = {
    packetFrames: view.getUint32(0),
    bits: view.getUint8(5),
    adaptation: view.getUint8(6),
    firstMean: view.getUint8(7),
    maxParameter: view.getUint8(8),
    channels: view.getUint8(9),
    sampleRate: view.getUint32(20),
  }
  if (config.packetFrames > MAX_PACKET_FRAMES || ![16, 20, 24, 32].includes(config.bits)) {
    throw new Error('Bad ALAC configuration.')
  }
  checkFormat(config)
  return config
}

/** One value of each channel in turn. */
function readInterleaved(channels: readonly Int32Array[], read: (sample: number) => number): void {
  for (let i = 0; i < channels[0]!.length; i++) for (const samples of channels) samples[i] = read(samples[i]!)
}

function readCompressed(
  reader: BitReader,
  config: AlacConfig,
  lowBits: number,
  channels: Int32Array[],
): void {
  const bits = config.bits - lowBits + channels.length - 1
  if (bits < 1 || bits > 32) throw new Error('Bad sample size.')
  const [mixShift, mixWeight] = [reader.unsigned(8), reader.signed(8)]
  const predictors = channels.map(() => ({
    isTwoStage: reader.unsigned(4) !== 0,
    shift: reader.unsigned(4),
    quarters: reader.unsigned(3),
    weights: Int16Array.from({ length: reader.unsigned(5) }, () => reader.signed(16)),
  }))
  // The low bits of wide samples are effectively noise, so they are stored uncompressed, before the residuals.
  const lowStart = reader.position
  reader.skip(lowBits * channels.length * channels[0]!.length)
  for (const [channel, predictor] of predictors.entries()) {
    const adaptation = (config.adaptation * predictor.quarters) >> 2
    readResidual(reader, { ...config, adaptation }, bits, channels[channel]!)
    restore(channels[channel]!, predictor, bits)
  }
  const [left, right] = channels
  if (left && right && mixWeight) {
    for (let i = 0; i < left.length; i++) {
      const side = right[i]!
      right[i] = left[i]! - (Math.imul(side, mixWeight) >> mixShift)
      left[i] = right[i]! + side
    }
  }
  if (!lowBits) return
  const end = reader.position
  reader.position = lowStart
  readInterleaved(channels, (sample) => (sample << lowBits) | reader.unsigned(lowBits))
  reader.position = end
}

function readElement(reader: BitReader, config: AlacConfig): Int32Array[] {
  const length = ELEMENT_CHANNELS[reader.unsigned(3)]
  reader.skip(4)
  if (!length || reader.unsigned(12) !== 0) throw new Error('Bad element.')
  const [isShort, lowBits, isPlain] = [reader.unsigned(1), reader.unsigned(2) * 8, reader.unsigned(1)]
  const frames = isShort ? reader.unsigned(32) : config.packetFrames
  if (frames > config.packetFrames) throw new Error('Bad packet length.')
  const channels = Array.from({ length }, () => new Int32Array(frames))
  if (isPlain) readInterleaved(channels, () => reader.signed(config.bits))
  else readCompressed(reader, config, lowBits, channels)
  return channels
}

/** Apple Lossless, which neither WebCodecs nor a maintained library decodes. */
export class AlacDecoder implements PacketDecoder {
  readonly #config: AlacConfig

  constructor(extradata: Uint8Array) {
    this.#config = readConfig(extradata)
  }

  decode(data: Uint8Array): DecodedChunk {
    const { channels, sampleRate, bits } = this.#config
    const reader = new BitReader(data)
    const decoded: Int32Array[] = []
    while (decoded.length < channels) decoded.push(...readElement(reader, this.#config))
    // ALAC has no checksum. Damage is detected by the audio not ending where the packet does.
    const isWhole = data.length * 8 - reader.position < 64 && decoded.length === channels
    if (!isWhole || decoded.some(({ length }) => length !== decoded[0]!.length))
      throw new Error('Bad packet.')
    const scale = 2 ** (1 - bits)
    const planes = decoded.map((samples) => {
      const plane = new Float32Array(samples.length)
      for (let i = 0; i < plane.length; i++) plane[i] = samples[i]! * scale
      return plane
    })
    return { planes, sampleRate, speakers: codecSpeakers('alac', channels) }
  }
}
