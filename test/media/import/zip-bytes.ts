// Zips and recorders' WAV files, written with no code of the product's or of its zip library.
import { crc32, deflateRawSync } from 'node:zlib'
import { RATE, steady, wavBytes } from '../../support/signals.ts'
import { chunk, uint } from '../support/wav-bytes.ts'

/** Entries are [name, content, fields]. A name given as bytes has no UTF-8 flag, and `fields` may lie. */
export function zipOf(entries, { method: usual = 0 } = {}) {
  const [locals, centrals] = [[], []]
  let offset = 0
  for (const [name, content, fields = {}] of entries) {
    const [nameBytes, plain] = [Buffer.from(name), Buffer.from(content)]
    const { method = usual, size = plain.length, crc = crc32(plain) } = fields
    const { flags = typeof name === 'string' ? 0x800 : 0 } = fields
    const data = method === 8 ? deflateRawSync(plain) : plain
    const shared = Buffer.concat([
      ...[20, flags, method, 0, 33].map((value) => uint(value, 2)),
      ...[crc, data.length, size, nameBytes.length].map((value) => uint(value, 4)),
    ])
    centrals.push(Buffer.from('PK\x01\x02\x14\0'), shared, Buffer.alloc(10), uint(offset, 4), nameBytes)
    locals.push(Buffer.from('PK\x03\x04'), shared, nameBytes, data)
    offset += 30 + nameBytes.length + data.length
  }
  const directory = Buffer.concat(centrals)
  const count = uint(entries.length, 2)
  const end = [
    Buffer.from('PK\x05\x06\0\0\0\0'),
    count,
    count,
    uint(directory.length, 4),
    uint(offset, 4),
    uint(0, 2),
  ]
  return Buffer.concat([...locals, directory, ...end])
}

/** A steady level on each channel. */
export const tone = (...levels) => Buffer.from(wavBytes(levels.map((level) => steady(100, level))))

/** The same with a BWF time stamp (EBU Tech 3285) and iXML track names. */
export function recorded(levels, { seconds, names = [] }) {
  const bext = Buffer.alloc(602)
  bext.writeBigUInt64LE(BigInt(Math.round(seconds * RATE)), 338)
  const tracks = names.map(
    (name, index) => `<TRACK><INTERLEAVE_INDEX>${index + 1}</INTERLEAVE_INDEX><NAME>${name}</NAME></TRACK>`,
  )
  const ixml = Buffer.from(`<BWFXML><TRACK_LIST>${tracks.join('')}</TRACK_LIST></BWFXML>`)
  const body = [Buffer.from('WAVE'), chunk('bext', bext), chunk('iXML', ixml), tone(...levels).subarray(12)]
  return chunk('RIFF', Buffer.concat(body))
}
