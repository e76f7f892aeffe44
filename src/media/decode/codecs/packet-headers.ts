// What can be learnt, without decoding, about the packets that go to an `ExternalDecoder`.

import type { AudioFormat } from '../../pcm-layout.ts'
import type { CodecConfig } from '../decoding.ts'
import { AAC_RATES, adtsHeaderAt } from './adts-header.ts'
import { BitReader } from './bit-reader.ts'

/** Main, LC, SSR, LTP, and the two kinds of HE-AAC. The low-delay profiles have other packet lengths. */
const PLAIN_AAC_TYPES = [1, 2, 3, 4, 5, 29]
const HE_AAC_TYPES = [5, 29]
const EXPLICIT_RATE = 15
const AC3_BLOCK_FRAMES = 256
const AC3_RATES = [48_000, 44_100, 32_000]
/** By audio coding mode, without the LFE. */
const AC3_CHANNELS = [2, 1, 2, 3, 3, 4, 4, 5]

/** From an AudioSpecificConfig (ISO/IEC 14496-3). HE-AAC doubles both the frames and the rate, so the time holds. */
function aacSeconds(config: Uint8Array): number | undefined {
  const padded = new Uint8Array(16)
  padded.set(config.subarray(0, padded.length))
  const reader = new BitReader(padded, 0)
  const readRate = (index = reader.unsigned(4)): number | undefined =>
    index === EXPLICIT_RATE ? reader.unsigned(24) : AAC_RATES[index]
  const [type, rate] = [reader.unsigned(5), readRate()]
  if (!PLAIN_AAC_TYPES.includes(type) || !rate) return undefined
  reader.skip(4)
  if (HE_AAC_TYPES.includes(type)) {
    readRate()
    reader.skip(5)
  }
  return (reader.unsigned(1) ? 960 : 1024) / rate
}

/** The frames in the first programme of an E-AC-3 packet, which may hold several sync frames (ATSC A/52, annex E). */
function eac3Frames(data: Uint8Array): number {
  let blocks = 0
  for (let at = 0; data[at] === 0x0b && data[at + 1] === 0x77 && at + 5 < data.length; ) {
    const isPlainAc3 = data[at + 5]! >> 3 <= 10
    if (isPlainAc3) return 6 * AC3_BLOCK_FRAMES
    const isDependent = data[at + 2]! >> 6 === 1
    if (!isDependent && (data[at + 2]! & 0x38) === 0)
      blocks += data[at + 4]! >> 6 === 3 ? 6 : [1, 2, 3, 6][(data[at + 4]! >> 4) & 3]!
    at += 2 * ((((data[at + 2]! & 7) << 8) | data[at + 3]!) + 1)
  }
  return blocks * AC3_BLOCK_FRAMES
}

function ac3Format(data: Uint8Array): AudioFormat | undefined {
  if (data.length < 8 || data[0] !== 0x0b || data[1] !== 0x77) return undefined
  const sampleRate = AC3_RATES[data[4]! >> 6]
  if (!sampleRate) return undefined
  const isEnhanced = data[5]! >> 3 > 10
  if (isEnhanced) return { sampleRate, channels: AC3_CHANNELS[(data[4]! >> 1) & 7]! + (data[4]! & 1) }
  // Two bits each for the centre's level, the surrounds' level and the Dolby Surround flag come before the LFE's bit.
  const mode = data[6]! >> 5
  const fields = [mode & 1 && mode > 1, mode & 4, mode === 2].filter(Boolean).length
  return { sampleRate, channels: AC3_CHANNELS[mode]! + ((data[6]! >> (4 - 2 * fields)) & 1) }
}

/** Undefined if the codec's packets do not state their format. */
export function packetFormat({ codec, extradata }: CodecConfig, data: Uint8Array): AudioFormat | undefined {
  if (codec === 'ac3' || codec === 'eac3') return ac3Format(data)
  const adts = codec === 'aac' && !extradata ? adtsHeaderAt(data, 0) : undefined
  return adts && { sampleRate: adts.sampleRate, channels: adts.channels }
}

/** Returns a function that gives the length of a packet's audio, or undefined where that is not known. */
export function packetTimer({
  codec,
  sampleRate,
  extradata,
}: CodecConfig): (data: Uint8Array) => number | undefined {
  const fixedSeconds = codec === 'aac' && extradata ? aacSeconds(extradata) : undefined
  return (data) => {
    if (codec === 'ac3') return (6 * AC3_BLOCK_FRAMES) / (ac3Format(data)?.sampleRate ?? sampleRate)
    if (codec === 'eac3') return eac3Frames(data) / (ac3Format(data)?.sampleRate ?? sampleRate) || undefined
    const adts = codec === 'aac' && !extradata ? adtsHeaderAt(data, 0) : undefined
    return adts ? adts.frames / adts.sampleRate : fixedSeconds
  }
}
