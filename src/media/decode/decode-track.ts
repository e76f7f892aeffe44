import { openDecoder } from './codecs/open-decoder.ts'
import type { DamageLog } from './damage-log.ts'
import type { CodecConfig, DecodedChunk, ExternalDecoder, Packet, PacketDecoder } from './decoding.ts'

/** Containers round their times and recorders' clocks jitter, so frames are counted unless time jumps by this much. */
const JUMP_SECONDS = 0.25

/** Gives nothing for a packet that is damaged. */
export async function tryDecode(decoder: PacketDecoder, data: Uint8Array): Promise<DecodedChunk | undefined> {
  try {
    return await decoder.decode(data)
  } catch {
    return undefined
  }
}

/** Decodes packets whose times a container knows. */
export async function* decodeTrack(
  config: CodecConfig,
  packets: AsyncIterable<Packet>,
  damage: DamageLog,
  external: ExternalDecoder,
): AsyncGenerator<DecodedChunk> {
  const decoder = await openDecoder(config)
  if (!decoder) return yield* external(config, packets, damage)
  try {
    /** The time of the next piece, where it cannot be had by counting. */
    let seconds: number | undefined
    let expectedSeconds: number | undefined
    for await (const packet of packets) {
      const chunk = await tryDecode(decoder, packet.data)
      if (!chunk || packet.seconds > (expectedSeconds ?? Infinity) + JUMP_SECONDS) {
        damage.markDamaged()
        seconds = expectedSeconds = undefined
      }
      if (!chunk) continue
      if (expectedSeconds === undefined) seconds = packet.seconds
      const frames = chunk.planes[0]?.length ?? 0
      expectedSeconds = packet.seconds + (frames && frames / chunk.sampleRate)
      if (!frames) continue
      yield { ...chunk, seconds }
      seconds = undefined
    }
  } finally {
    decoder.free?.()
  }
}
