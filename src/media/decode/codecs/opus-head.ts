import { textAt, viewOf } from '../../byte-source.ts'

// RFC 7845, section 5.1.
export const OPUS_RATE = 48_000
const HEAD_BYTES = 19

export function isOpusHead(setup: Uint8Array | undefined): setup is Uint8Array {
  return setup !== undefined && setup.length >= HEAD_BYTES && textAt(setup, 0, 8) === 'OpusHead'
}

/** The encoder's delay, in frames. */
export function opusPreSkip(setup: Uint8Array | undefined): number {
  return isOpusHead(setup) ? viewOf(setup).getUint16(10, true) : 0
}
