import type { ByteSource } from '../byte-source.ts'
import type { PacketLayout } from '../inspect/packet-layout.ts'
import { ByteWindow } from './byte-window.ts'
import type { DamageLog } from './damage-log.ts'
import { decodeTrack } from './decode-track.ts'
import type { DecodedChunk, DecodeSession, ExternalDecoder, Packet } from './decoding.ts'
import { UNTRIMMED } from './gapless.ts'

const MAX_PACKET_BYTES = 4 * 1024 * 1024

async function* packetSizes(bytes: ByteSource, { packetBytes, sizes }: PacketLayout): AsyncGenerator<number> {
  while (packetBytes) yield packetBytes
  if (!sizes) return
  const window = new ByteWindow(bytes)
  let size = 0
  for (let at = sizes.start; at < Math.min(sizes.end, bytes.size); ) {
    const part = (await window.from(at, 1)).subarray(0, sizes.end - at)
    at += part.length
    for (const byte of part) {
      size = size * 128 + (byte & 0x7f)
      if (byte & 0x80) continue
      yield size
      size = 0
    }
  }
}

async function* packetsOf(
  bytes: ByteSource,
  layout: PacketLayout,
  damage: DamageLog,
): AsyncGenerator<Packet> {
  const window = new ByteWindow(bytes)
  let at = layout.data.start
  let frame = -(layout.delayFrames ?? 0)
  for await (const size of packetSizes(bytes, layout)) {
    const length = Math.min(size, layout.data.end - at)
    if (length <= 0) return
    if (length > MAX_PACKET_BYTES || at + length > bytes.size) break
    yield { data: (await window.from(at, length)).subarray(0, length), seconds: frame / layout.sampleRate }
    at += length
    frame += layout.packetFrames
  }
  if (at < layout.data.end) damage.markCutOff()
}

/** Decodes the packets of a WAV, AIFF or CAF file, or of several that were joined end to end. */
export function openPackets(
  bytes: ByteSource,
  parts: readonly PacketLayout[],
  damage: DamageLog,
  external: ExternalDecoder,
): DecodeSession {
  const { frames, sampleRate, notes } = parts[0]!
  const statedSeconds = frames && frames / sampleRate
  async function* chunks(): AsyncGenerator<DecodedChunk> {
    let endSeconds = 0
    for (const part of parts) {
      const startSeconds = endSeconds
      for await (const chunk of decodeTrack(part, packetsOf(bytes, part, damage), damage, external)) {
        const seconds = chunk.seconds === undefined ? undefined : startSeconds + chunk.seconds
        endSeconds = (seconds ?? endSeconds) + chunk.planes[0]!.length / chunk.sampleRate
        yield { ...chunk, seconds, speakers: part.speakers?.length ? part.speakers : chunk.speakers }
      }
    }
  }
  return {
    chunks: chunks(),
    gapless: { ...UNTRIMMED, end: statedSeconds ?? Infinity },
    statedSeconds,
    notes,
    mayChangeFormat: parts.length > 1,
  }
}
