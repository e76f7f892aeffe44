/** Makes a checksum of the kind that FLAC and Ogg use: top bit first, from zero, not inverted. */
export function crcOf(bits: number, polynomial: number): (bytes: Uint8Array, from?: number) => number {
  // Worked in the top of a 32-bit word, whatever the width.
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
