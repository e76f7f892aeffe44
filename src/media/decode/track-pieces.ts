import { openDecoder } from './codecs/open-decoder.ts'
import type { CodecConfig, HostDecoder, Packet, PacketDecoder, Piece } from './decoding.ts'
import type { FaultLog } from './fault-log.ts'

/** Containers round their times and recorders' clocks jitter, so frames are counted unless time jumps by this much. */
const JUMP_SECONDS = 0.25

/** Gives nothing for a packet that is damaged. */
export async function tryDecode(decoder: PacketDecoder, data: Uint8Array): Promise<Piece | undefined> {
  try {
    return await decoder.decode(data)
  } catch {
    return undefined
  }
}

/** Decodes packets whose times a container knows. */
export async function* trackPieces(
  config: CodecConfig,
  packets: AsyncIterable<Packet>,
  faults: FaultLog,
  host: HostDecoder,
): AsyncGenerator<Piece> {
  const decoder = await openDecoder(config)
  if (!decoder) return yield* host(config, packets, faults)
  try {
    /** The time of the next piece, where it cannot be had by counting. */
    let seconds: number | undefined
    let expectedSeconds: number | undefined
    for await (const packet of packets) {
      const piece = await tryDecode(decoder, packet.data)
      if (!piece || packet.seconds > (expectedSeconds ?? Infinity) + JUMP_SECONDS) {
        faults.damaged()
        seconds = expectedSeconds = undefined
      }
      if (!piece) continue
      if (expectedSeconds === undefined) seconds = packet.seconds
      const frames = piece.planes[0]?.length ?? 0
      expectedSeconds = packet.seconds + (frames && frames / piece.sampleRate)
      if (!frames) continue
      yield { ...piece, seconds }
      seconds = undefined
    }
  } finally {
    decoder.free?.()
  }
}
