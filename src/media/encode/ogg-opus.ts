// Opus packets in Ogg pages: RFC 7845 and RFC 3533.

import { crcOf } from '../crc.ts'
import { OPUS_RATE } from '../decode/codecs/opus-head.ts'
import { BitWriter } from './bit-writer.ts'

export const PACKET_FRAMES = 960
/** Half a second. Even the largest packets then fit in a page's 255 segments. */
const PAGE_PACKETS = 25
const FLAG = { none: 0, first: 2, last: 4 }
const SERIAL = 0x47616e67
const HEADER_BYTES = 27
const CRC_AT = 22
const crc32 = crcOf(32, 0x04c11db7)

/**
 * Writes an Ogg Opus file. Its pre-skip and last granule position let a player trim the encoder's delay and padding.
 */
export class OggOpusWriter {
  readonly #endGranule: number
  readonly #pages: Uint8Array[] = []
  readonly #packets: Uint8Array[] = []
  #pageCount = 0
  #granule = 0

  constructor(channels: number, frames: number, preSkipFrames: number) {
    this.#endGranule = preSkipFrames + frames
    const head = new BitWriter(19)
    head.writeText('OpusHead')
    head.write(1, 8)
    head.write(channels, 8)
    head.writeLittleEndian(preSkipFrames, 2)
    head.writeLittleEndian(OPUS_RATE, 4)
    // No gain, and the mapping for mono or stereo.
    head.write(0, 24)
    this.#addPage([head.bytes], FLAG.first)

    const vendor = 'Gangway'
    const tags = new BitWriter(16 + vendor.length)
    tags.writeText('OpusTags')
    tags.writeLittleEndian(vendor.length, 4)
    tags.writeText(vendor)
    tags.write(0, 32)
    this.#addPage([tags.bytes], FLAG.none)
  }

  get ended(): boolean {
    return this.#granule === this.#endGranule
  }

  /** Packets beyond the end are dropped. */
  add(packet: Uint8Array): void {
    if (this.ended) return
    this.#packets.push(packet)
    this.#granule = Math.min(this.#granule + PACKET_FRAMES, this.#endGranule)
    if (this.ended || this.#packets.length === PAGE_PACKETS)
      this.#addPage(this.#packets.splice(0), this.ended ? FLAG.last : FLAG.none)
  }

  takePages(): Uint8Array[] {
    return this.#pages.splice(0)
  }

  #addPage(packets: readonly Uint8Array[], flag: number): void {
    const segments = packets.flatMap(({ length }) => [
      ...new Array<number>(Math.floor(length / 255)).fill(255),
      length % 255,
    ])
    const out = new BitWriter(segments.reduce((sum, size) => sum + 1 + size, HEADER_BYTES))
    out.writeText('OggS\0')
    out.write(flag, 8)
    out.writeLittleEndian(this.#granule, 8)
    for (const field of [SERIAL, this.#pageCount++, 0]) out.writeLittleEndian(field, 4)
    for (const bytes of [[segments.length], segments, ...packets])
      for (const byte of bytes) out.write(byte, 8)
    new DataView(out.bytes.buffer).setUint32(CRC_AT, crc32(out.bytes), true)
    this.#pages.push(out.bytes)
  }
}
