import { textAt, viewOf } from '../../byte-source.ts'

// RFC 7845, section 5.1.
export const OPUS_RATE = 48_000
const HEAD_BYTES = 19

export function isOpusHead(extradata: Uint8Array | undefined): extradata is Uint8Array {
  return extradata !== undefined && extradata.length >= HEAD_BYTES && textAt(extradata, 0, 8) === 'OpusHead'
}

/** The encoder's delay, in frames. */
export function opusPreSkip(extradata: Uint8Array | undefined): number {
  return isOpusHead(extradata) ? viewOf(extradata).getUint16(10, true) : 0
}
