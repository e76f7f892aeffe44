// The compressed formats that a WAV file may hold. The tags are from RFC 2361.

import { damagedError, unknownCodecError } from '../inspect/file-error.ts'
import { MPEG_STREAM } from '../inspect/packet-layout.ts'

const TAG = { msAdpcm: 2, ima: 17, gsm: 49, mpeg: 80, mp3: 85 } as const
const UNSUPPORTED: ReadonlyMap<number, string> = new Map([
  [0x10, 'OKI ADPCM'],
  [0x20, 'Yamaha ADPCM'],
  [0x22, 'TrueSpeech'],
  [0x42, 'G.723.1'],
  [0x45, 'G.726'],
  [0x64, 'G.726'],
  [0xff, 'AAC'],
  [0x160, 'WMA'],
  [0x161, 'WMA'],
  [0x270, 'ATRAC3'],
  [0x28f, 'G.722'],
  [0x2000, 'AC-3'],
  [0x2001, 'DTS'],
])
const GSM_BLOCK = { bytes: 65, frames: 320 }

interface WavFormat {
  tag: number
  channels: number
  bits: number
  blockBytes: number
}

export interface WavCodec {
  codec: string
  /** 0 for a stream that has its own framing. */
  blockBytes: number
  /** The frames in a block of this size. The last block may be short. */
  framesInBlock(byteCount: number): number
}

/** Throws if there is no decoder for the format. */
export function wavCodecOf({ tag, channels, bits, blockBytes }: WavFormat): WavCodec {
  if (tag === TAG.mpeg || tag === TAG.mp3)
    return { codec: MPEG_STREAM, blockBytes: 0, framesInBlock: () => 0 }
  if (tag === TAG.gsm && channels === 1) {
    const framesInBlock = (size: number): number => (size === GSM_BLOCK.bytes ? GSM_BLOCK.frames : 0)
    return { codec: 'gsm-wav', blockBytes: GSM_BLOCK.bytes, framesInBlock }
  }
  if (tag !== TAG.ima && tag !== TAG.msAdpcm)
    throw unknownCodecError(
      'WAV',
      tag === TAG.gsm ? 'multichannel GSM' : (UNSUPPORTED.get(tag) ?? `codec ${tag}`),
    )
  if (bits !== 4) throw unknownCodecError('WAV', `${bits}-bit ADPCM`)
  if (blockBytes < 8 * channels) throw damagedError('WAV', 'its blocks have no room for audio')
  if (tag === TAG.ima) {
    // Each channel has a header word with one sample, and then words of eight.
    const framesInBlock = (size: number): number => Math.max(0, Math.floor(size / (4 * channels)) * 8 - 7)
    return { codec: 'ima-wav', blockBytes, framesInBlock }
  }
  if (channels > 2) throw unknownCodecError('WAV', 'multichannel Microsoft ADPCM')
  // Each channel has a header of seven bytes with two samples, and then two samples to a byte.
  const framesInBlock = (size: number): number =>
    size < 7 * channels ? 0 : Math.floor((2 * size) / channels) - 12
  return { codec: 'ms-adpcm', blockBytes, framesInBlock }
}
