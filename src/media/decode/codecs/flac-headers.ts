import { crcOf } from '../../crc.ts'
import { checkFormat } from '../../inspect/file-limits.ts'
import type { AudioFormat } from '../../pcm-layout.ts'
import { BitReader } from './bit-reader.ts'

// RFC 9639, sections 8.2 and 9.1.
const STREAM_INFO_BYTES = 34
export const MAX_HEADER_BYTES = 16
const SAMPLE_BITS = [0, 8, 12, -1, 16, 20, 24, 32]
const FIRST_STEREO_MODE = 8
const crc8 = crcOf(8, 0x07)

export interface StreamInfo extends AudioFormat {
  bits: number
  blockFrames: number
  /** 0 where it is not stated. */
  frames: number
}

export interface FrameHeader {
  byteCount: number
  frames: number
  startFrame: number
  stereo: 'left-side' | 'side-right' | 'mid-side' | undefined
}

export function readStreamInfo(block: Uint8Array): StreamInfo | undefined {
  if (block.length < STREAM_INFO_BYTES) return undefined
  const reader = new BitReader(block, 2)
  const blockFrames = reader.unsigned(16)
  reader.skip(48)
  const format = { sampleRate: reader.unsigned(20), channels: reader.unsigned(3) + 1 }
  checkFormat(format)
  const bits = reader.unsigned(5) + 1
  return { ...format, bits, blockFrames, frames: reader.unsigned(4) * 2 ** 32 + reader.unsigned(32) }
}

/**
 * Parses the frame header at the start of `bytes`. Returns undefined if its CRC is wrong or it does not match the
 * stream.
 */
export function readFrameHeader(bytes: Uint8Array, info: StreamInfo): FrameHeader | undefined {
  if (bytes[0] !== 0xff || (bytes[1]! & 0xfe) !== 0xf8 || bytes.length < 6) return undefined
  const [sizeCode, rateCode, mode] = [bytes[2]! >> 4, bytes[2]! & 15, bytes[3]! >> 4]
  const bits = SAMPLE_BITS[(bytes[3]! >> 1) & 7] || info.bits
  const stereo = (['left-side', 'side-right', 'mid-side'] as const)[mode - FIRST_STEREO_MODE]
  if (sizeCode === 0 || bits !== info.bits || (stereo ? 2 : mode + 1) !== info.channels) return undefined

  // The frame or sample number has a variable length, coded like UTF-8.
  let at = 4
  const leadingOnes = Math.clz32(~(bytes[at]! << 24))
  let number = bytes[at++]! & (0x7f >> leadingOnes)
  for (let count = 1; count < leadingOnes; count++) number = number * 64 + (bytes[at++]! & 0x3f)

  let frames = sizeCode === 1 ? 192 : sizeCode < 6 ? 144 << sizeCode : 1 << sizeCode
  if (sizeCode === 6) frames = bytes[at++]! + 1
  if (sizeCode === 7) frames = bytes[at++]! * 256 + bytes[at++]! + 1
  if (rateCode >= 12) at += rateCode === 12 ? 1 : 2
  if (crc8(bytes.subarray(0, at)) !== bytes[at]) return undefined
  const countsFrames = (bytes[1]! & 1) === 1
  return { byteCount: at + 1, frames, startFrame: countsFrames ? number : number * info.blockFrames, stereo }
}
