import type { DamageLog } from './damage-log.ts'

/** How many packets on each side of a step in the timestamps must agree with it. */
const WINDOW_PACKETS = 16
/** Matroska rounds its timestamps to a millisecond. */
const MIN_GAP_SECONDS = 0.005
/** Muxers disagree on where a Vorbis packet starts, by up to a quarter of a long block. */
const MIN_VORBIS_GAP_SECONDS = 0.015
const MAX_DRIFT_SECONDS = 0.1

export interface Timed {
  /** The container's timestamp. */
  readonly seconds: number
  /** The length of the audio itself. */
  readonly durationSeconds: number
  /** A packet before this one could not be decoded, so the timestamp is trusted however small its step. */
  readonly isAfterLoss?: boolean
}

/**
 * Pairs each packet with the length of the gap before it. Recorders' timestamps jitter and drift, and silence put in
 * for that would click. So a gap is a step that lasts: the packets after it are all later, against a count of the
 * audio, than all of those before it.
 */
export async function* withGaps<T extends Timed>(
  packets: AsyncIterable<T>,
  codec: string,
  damage: DamageLog,
): AsyncGenerator<[packet: T, gapSeconds: number]> {
  const minGapSeconds = codec === 'vorbis' ? MIN_VORBIS_GAP_SECONDS : MIN_GAP_SECONDS
  const waiting: T[] = []
  /** How late the timestamps are: of the waiting packets, and of those before them. */
  const [ahead, behind]: [number[], number[]] = [[], []]
  let countedSeconds: number | undefined
  let filledSeconds = 0

  function next(): [T, number] {
    const packet = waiting.shift()!
    const lateSeconds = packet.isAfterLoss ? ahead[0]! : Math.min(...ahead)
    const isStep = behind.length > 0 && lateSeconds - Math.max(...behind) >= minGapSeconds
    const gapSeconds = isStep || packet.isAfterLoss ? Math.max(0, lateSeconds - filledSeconds) : 0
    filledSeconds += gapSeconds
    if (gapSeconds) damage.markGap(packet.seconds - gapSeconds, gapSeconds)
    if (behind.push(ahead.shift()!) > WINDOW_PACKETS) behind.shift()
    return [packet, gapSeconds]
  }

  for await (const packet of packets) {
    countedSeconds ??= packet.seconds
    ahead.push(packet.seconds - countedSeconds)
    countedSeconds += packet.durationSeconds
    if (waiting.push(packet) > WINDOW_PACKETS) yield next()
  }
  while (waiting.length) yield next()
  const driftSeconds = Math.min(...behind.map((lateSeconds) => Math.abs(lateSeconds - filledSeconds)))
  if (behind.length && driftSeconds > MAX_DRIFT_SECONDS) damage.markDrift(driftSeconds)
}
