import { openDecoder } from './codecs/open-decoder.ts'
import type { DamageLog } from './damage-log.ts'
import type { CodecConfig, DecodedChunk, ExternalDecoder, Packet, PacketDecoder } from './decoding.ts'

/**
 * Timestamps are rounded and recorders' clocks jitter, so position is kept by counting frames, unless a timestamp jumps
 * by this much.
 */
const JUMP_SECONDS = 0.25

/** Returns undefined for a damaged packet. */
export async function tryDecode(decoder: PacketDecoder, data: Uint8Array): Promise<DecodedChunk | undefined> {
  try {
    return await decoder.decode(data)
  } catch {
    return undefined
  }
}

/** Decodes a container's timestamped packets, with a built-in decoder if there is one and otherwise with `external`. */
export async function* decodeTrack(
  config: CodecConfig,
  packets: AsyncIterable<Packet>,
  damage: DamageLog,
  external: ExternalDecoder,
): AsyncGenerator<DecodedChunk> {
  const decoder = await openDecoder(config)
  if (!decoder) return yield* external(config, packets, damage)
  try {
    /** The time of the next chunk, when it does not follow on from the last: at the start, and after damage. */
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
