export type Crc = (bytes: Uint8Array) => number

/** A check that takes the high bit first and starts from 0, as FLAC's and Ogg's do. */
export function createCrc(widthBits: number, polynomial: number): Crc {
  const spareBits = 32 - widthBits
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte << 24
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? polynomial << spareBits : 0)
    return crc
  })
  return (bytes) => {
    let crc = 0
    for (let at = 0; at < bytes.length; at++) crc = (crc << 8) ^ table[(crc >>> 24) ^ bytes[at]!]!
    return crc >>> spareBits
  }
}
