// Makes a changed file's checksums right again, so that the change gets past them.
import { crcOf } from '../../../src/media/crc.ts'

const [crc8, crc16, crc32] = [crcOf(8, 0x07), crcOf(16, 0x8005), crcOf(32, 0x04c11db7)]

export function resealOgg(file) {
  for (let at = file.indexOf('OggS'); at >= 0 && at + 27 <= file.length; at = file.indexOf('OggS', at + 1)) {
    const start = at + 27 + file[at + 26]
    const end = file.subarray(at + 27, start).reduce((sum, size) => sum + size, start)
    file.writeUInt32LE(crc32(file.fill(0, at + 22, at + 26).subarray(at, end)), at + 22)
  }
  return file
}

/** RFC 9639, section 9. A frame is taken to end at the next sync code. */
export function resealFlac(file) {
  const SYNC = Buffer.of(0xff, 0xf8)
  for (let at = file.indexOf(SYNC), next = 0; at >= 0; at = next) {
    next = file.indexOf(SYNC, at + 2)
    const frame = file.subarray(at, next < 0 ? file.length : next)
    const numberBytes = Math.max(1, Math.clz32(~(frame[4] << 24)))
    const sizeBytes = { 6: 1, 7: 2 }[frame[2] >> 4] ?? 0
    const rateBytes = { 12: 1, 13: 2, 14: 2 }[frame[2] & 15] ?? 0
    const headerBytes = 4 + numberBytes + sizeBytes + rateBytes
    if (frame.length < headerBytes + 3) continue
    frame[headerBytes] = crc8(frame.subarray(0, headerBytes))
    frame.writeUInt16BE(crc16(frame.subarray(0, -2)), frame.length - 2)
  }
  return file
}
