import type { ByteSource } from '../byte-source.ts'
import { damaged, unsupported } from '../inspect/file-error.ts'
import { describeKind } from '../inspect/file-kind.ts'
import { openDecoder } from './codecs/open-decoder.ts'
import type { Decoding, Piece } from './decoding.ts'
import type { FaultLog } from './fault-log.ts'
import { type Mp3Header, type Mp3Run, mp3Runs } from './mp3-frames.ts'
import { type Mp3Tag, readMp3Tag } from './mp3-gapless.ts'
import { tryDecode } from './track-pieces.ts'

/** How much junk may come before the first packet: more in a file that claims to be an MP3. */
const SEARCH_BYTES = { MP3: 1024 * 1024, unknown: 4096 }
/** A stray byte or two between packets loses nothing. */
const MAX_SLACK_BYTES = 2

/** How many packets a skipped byte stands for, and whether that is known or a guess. */
interface Loss {
  packetsPerByte: number
  isExact: boolean
}

const isAfterDamage = (run: Mp3Run): boolean => run.skippedBytes > MAX_SLACK_BYTES && !run.isTag

/** Packets have no numbers, so what is lost is told from the stated length, or else from the bit rate. */
async function surveyLoss(bytes: ByteSource, statedPackets: number): Promise<Loss> {
  let [packets, packetBytes, gaps, gapBytes, isCutOff] = [0, 0, 0, 0, false]
  const rates = new Set<number>()
  for await (const run of mp3Runs(bytes, SEARCH_BYTES.MP3)) {
    if (run.isTag) continue
    packets += run.packets
    packetBytes += run.data.length
    rates.add(run.header.kbps)
    isCutOff = run.isCutOff
    if (!isAfterDamage(run)) continue
    gaps++
    gapBytes += run.skippedBytes
  }
  const missing = statedPackets - packets
  const estimate = (gapBytes * packets) / packetBytes
  const isWhole = rates.size === 1 && Math.abs(estimate - Math.round(estimate)) < 0.02
  if (!isCutOff && missing >= 0 && missing <= packets) {
    return {
      packetsPerByte: missing / gapBytes,
      isExact: gaps === 1 || (isWhole && Math.round(estimate) === missing),
    }
  }
  return { packetsPerByte: packets / packetBytes, isExact: isWhole }
}

async function* mp3Pieces(
  bytes: ByteSource,
  first: Mp3Header,
  tag: Mp3Tag,
  faults: FaultLog,
): AsyncGenerator<Piece> {
  const decoder = (await openDecoder({ ...first, codec: 'mp3' }))!
  const secondsAt = (packet: number): number => (packet * first.frames - tag.delayFrames) / first.sampleRate
  let loss: Loss | undefined
  let packets = 0
  let seconds: number | undefined = secondsAt(0)
  let isCutOff = false
  try {
    for await (const run of mp3Runs(bytes, SEARCH_BYTES.MP3)) {
      isCutOff = run.isCutOff
      if (run.isTag || run.packets === 0) continue
      const piece = await tryDecode(decoder, run.data)
      packets += run.packets
      if (isAfterDamage(run)) {
        loss ??= await surveyLoss(bytes, tag.packets)
        packets += Math.round(run.skippedBytes * loss.packetsPerByte)
        if (!loss.isExact) faults.lostPlace()
      }
      // The packet after damage leans on lost ones, and would come out as a burst of noise.
      if (!piece || isAfterDamage(run)) {
        faults.damaged()
        seconds = secondsAt(packets)
      } else if (piece.planes[0]!.length) {
        yield { ...piece, seconds }
        seconds = undefined
      }
    }
    // Some encoders count the tag's own packet.
    if (isCutOff || packets < tag.packets - 1) faults.cutOff()
  } finally {
    decoder.free?.()
  }
}

export async function openMp3(
  bytes: ByteSource,
  kind: 'MP3' | undefined,
  faults: FaultLog,
): Promise<Decoding> {
  const runs = mp3Runs(bytes, SEARCH_BYTES[kind ?? 'unknown'])
  const { value: first, done } = await runs.next()
  if (done) throw kind ? damaged(kind, 'its audio is missing') : unsupported(describeKind(kind))
  const tag = readMp3Tag(first)
  // A tag's packet need not have as many channels as the audio.
  const { header } = (first.isTag && (await runs.next()).value) || first
  return {
    pieces: mp3Pieces(bytes, header, tag, faults),
    gapless: tag.gapless,
    statedSeconds: Math.min(tag.gapless.end, (tag.packets * header.frames) / header.sampleRate),
  }
}
