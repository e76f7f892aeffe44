import type { ByteSource } from '../byte-source.ts'
import { skipId3Tags } from '../inspect/file-kind.ts'
import { isSameFormat } from '../pcm-layout.ts'
import { ByteWindow } from './byte-window.ts'
import { type AdtsHeader, adtsHeaderAt } from './codecs/adts-header.ts'
import type { DamageLog } from './damage-log.ts'
import { decodeTrack } from './decode-track.ts'
import type { DecodeSession, ExternalDecoder, Packet } from './decoding.ts'
import { afterTag } from './mp3-frames.ts'

const MAX_PACKET_BYTES = 8191
const CONFIRMING_PACKETS = 3
const LOOK_AHEAD_BYTES = (CONFIRMING_PACKETS + 1) * MAX_PACKET_BYTES

/**
 * The position of the first packet that starts within a packet's length, or −1. Random bytes can look like one header,
 * but rarely like several in a row.
 */
function findPacket(bytes: Uint8Array): number {
  for (let start = 0; start < Math.min(bytes.length, MAX_PACKET_BYTES); start++) {
    const first = adtsHeaderAt(bytes, start)
    if (!first) continue
    let [at, count] = [start, 0]
    for (let next: AdtsHeader | undefined = first; next && isSameFormat(next, first); ) {
      at += next.byteCount
      if (++count === CONFIRMING_PACKETS || at === bytes.length || (count > 1 && at > bytes.length))
        return start
      next = adtsHeaderAt(bytes, at)
    }
  }
  return -1
}

/** ADTS packets are not numbered, so nothing tells how many are lost in damage. */
async function* adtsPackets(bytes: ByteSource, start: number, damage: DamageLog): AsyncGenerator<Packet> {
  const window = new ByteWindow(bytes)
  let last: AdtsHeader | undefined
  let [seconds, hasSkipped] = [0, false]
  for (let at = start; at < bytes.size; ) {
    const head = await window.from(at, LOOK_AHEAD_BYTES)
    const header = adtsHeaderAt(head, 0)
    if (header && ((last && !hasSkipped && isSameFormat(header, last)) || findPacket(head) === 0)) {
      if (header.byteCount > head.length) return damage.markCutOff()
      if (hasSkipped) damage.markTimingLost(seconds)
      yield { data: head.subarray(0, header.byteCount), seconds }
      seconds += header.frames / header.sampleRate
      at += header.byteCount
      last = header
      hasSkipped = false
      continue
    }
    const tagEnd = await afterTag(bytes, at, head)
    const next = tagEnd > at ? tagEnd - at : findPacket(head)
    hasSkipped ||= tagEnd === at
    at += next > 0 ? next : MAX_PACKET_BYTES
  }
  if (hasSkipped) damage.markCutOff()
}

/** Opens raw AAC, which may start in the middle of a packet, as a capture of a stream does. Undefined if it is not. */
export async function openAdts(
  bytes: ByteSource,
  damage: DamageLog,
  external: ExternalDecoder,
): Promise<DecodeSession | undefined> {
  const start = await skipId3Tags(bytes)
  const head = await bytes.read(start, Math.max(start, Math.min(bytes.size, start + LOOK_AHEAD_BYTES)))
  const offset = findPacket(head)
  if (offset < 0) return undefined
  const { sampleRate, channels } = adtsHeaderAt(head, offset)!
  const packets = adtsPackets(bytes, start + offset, damage)
  return {
    chunks: decodeTrack({ codec: 'aac', sampleRate, channels }, packets, damage, external),
    mayChangeFormat: true,
  }
}
