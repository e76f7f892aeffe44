import type { AudioFormat } from '../../pcm-layout.ts'

// ISO/IEC 13818-7 and 14496-3.
export const AAC_RATES = [
  96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000, 7350,
]
/** By channel configuration. With 0 the packets describe their own layout, so stereo is only a guess. */
const CHANNELS = [2, 1, 2, 3, 4, 5, 6, 8]
export const ADTS_HEADER_BYTES = 7

export interface AdtsHeader extends AudioFormat {
  byteCount: number
  frames: number
}

export function adtsHeaderAt(bytes: Uint8Array, at: number): AdtsHeader | undefined {
  if (bytes[at] !== 0xff || (bytes[at + 1]! & 0xf6) !== 0xf0 || at + ADTS_HEADER_BYTES > bytes.length)
    return undefined
  const sampleRate = AAC_RATES[(bytes[at + 2]! >> 2) & 15]
  const channels = CHANNELS[((bytes[at + 2]! & 1) << 2) | (bytes[at + 3]! >> 6)]!
  const byteCount = ((bytes[at + 3]! & 3) << 11) | (bytes[at + 4]! << 3) | (bytes[at + 5]! >> 5)
  if (!sampleRate || byteCount <= ADTS_HEADER_BYTES) return undefined
  return { sampleRate, channels, byteCount, frames: 1024 * ((bytes[at + 6]! & 3) + 1) }
}
