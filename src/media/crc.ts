/**
 * Returns a CRC function of the kind that FLAC and Ogg use: most significant bit first, initial value 0, not inverted.
 */
export function crcOf(bits: number, polynomial: number): (bytes: Uint8Array, from?: number) => number {
  // The CRC is kept in the top bits of a 32-bit word, whatever its width.
  const spare = 32 - bits
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte << 24
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? polynomial << spare : 0)
    return crc
  })
  return (bytes, from = 0) => {
    let crc = from << spare
    for (let i = 0; i < bytes.length; i++) crc = (crc << 8) ^ table[(crc >>> 24) ^ bytes[i]!]!
    return crc >>> spare
  }
}
