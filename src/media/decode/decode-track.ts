import { openDecoder } from './codecs/open-decoder.ts'
import { packetTimer } from './codecs/packet-headers.ts'
import type { DamageLog } from './damage-log.ts'
import type { CodecConfig, DecodedChunk, ExternalDecoder, Packet, PacketDecoder } from './decoding.ts'
import { formatRuns } from './format-runs.ts'
import { retime, type Segment } from './retime.ts'
import { type Timed, withGaps } from './timestamp-gaps.ts'

/** Returns undefined for a damaged packet. */
export async function tryDecode(decoder: PacketDecoder, data: Uint8Array): Promise<DecodedChunk | undefined> {
  try {
    return await decoder.decode(data)
  } catch {
    return undefined
  }
}

async function* decodeEach(
  decoder: PacketDecoder,
  codec: string,
  packets: AsyncIterable<Packet>,
  damage: DamageLog,
): AsyncGenerator<Timed & { chunk: DecodedChunk }> {
  /** The time of a packet that gave no audio. MP3's comes out with the next packet's, but Vorbis's first has none. */
  let heldSeconds: number | undefined
  let [isAfterLoss, isFirst] = [false, true]
  for await (const { data, seconds } of packets) {
    const chunk = await tryDecode(decoder, data)
    const frames = chunk?.planes[0]?.length ?? 0
    if (!chunk) {
      damage.markDamaged(Math.max(0, seconds))
      heldSeconds = undefined
      isAfterLoss = true
    } else if (frames) {
      const start = heldSeconds ?? seconds
      const timed = {
        seconds: codec === 'vorbis' ? seconds : start,
        durationSeconds: frames / chunk.sampleRate,
      }
      yield { ...timed, isAfterLoss, chunk: isFirst ? { ...chunk, seconds: start } : chunk }
      heldSeconds = undefined
      isAfterLoss = isFirst = false
    } else heldSeconds ??= seconds
  }
}

/** An external decoder does not say which packet its audio came from. It gets them with no gaps, which are put back. */
function decodeExternally(
  config: CodecConfig,
  packets: AsyncIterable<Packet>,
  damage: DamageLog,
  external: ExternalDecoder,
): AsyncGenerator<DecodedChunk> {
  const segments: Segment[] = [{ fromSeconds: -Infinity, toSeconds: Infinity, shiftSeconds: 0 }]
  const secondsOf = packetTimer(config)

  async function* timed(): AsyncGenerator<Packet & Timed> {
    let held: Packet | undefined
    for await (const packet of packets) {
      // If the codec does not tell a packet's length, it lasts until the next, and so no gap is found.
      if (held) yield { ...held, durationSeconds: secondsOf(held.data) ?? packet.seconds - held.seconds }
      held = packet
    }
    if (held) yield { ...held, durationSeconds: 0 }
  }

  async function* continuous(): AsyncGenerator<Packet> {
    let seconds: number | undefined
    for await (const [packet, gapSeconds] of withGaps(timed(), config.codec, damage)) {
      seconds ??= packet.seconds
      if (gapSeconds) {
        const last = segments.at(-1)!
        last.toSeconds = seconds
        segments.push({
          fromSeconds: seconds,
          toSeconds: Infinity,
          shiftSeconds: last.shiftSeconds + gapSeconds,
        })
      }
      yield { data: packet.data, seconds }
      seconds += packet.durationSeconds
    }
  }

  async function* chunks(): AsyncGenerator<DecodedChunk> {
    for await (const [runConfig, run] of formatRuns(config, continuous()))
      yield* external(runConfig, run, damage)
  }

  return retime(chunks(), segments)
}

/**
 * Decodes a container's timestamped packets, with a built-in decoder if there is one and otherwise with `external`. A
 * chunk has a time only if it is the first, or follows a gap or damage.
 */
export async function* decodeTrack(
  config: CodecConfig,
  packets: AsyncIterable<Packet>,
  damage: DamageLog,
  external: ExternalDecoder,
): AsyncGenerator<DecodedChunk> {
  const decoder = await openDecoder(config)
  if (!decoder) return yield* decodeExternally(config, packets, damage, external)
  try {
    const decoded = decodeEach(decoder, config.codec, packets, damage)
    let seconds = 0
    for await (const [{ chunk, durationSeconds }, gapSeconds] of withGaps(decoded, config.codec, damage)) {
      seconds = chunk.seconds ?? seconds + gapSeconds
      yield gapSeconds ? { ...chunk, seconds } : chunk
      seconds += durationSeconds
    }
  } finally {
    decoder.free?.()
  }
}
