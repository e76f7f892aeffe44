import type { ByteSource } from '../byte-source.ts'
import { damagedError, unsupportedError } from '../inspect/file-error.ts'
import { describeKind, type FileKind } from '../inspect/file-kind.ts'
import { openDecoder } from './codecs/open-decoder.ts'
import type { DamageLog } from './damage-log.ts'
import { tryDecode } from './decode-track.ts'
import type { DecodedChunk, DecodeSession } from './decoding.ts'
import { type Mp3Batch, type Mp3Header, mp3Batches } from './mp3-frames.ts'
import { type Mp3Tag, readMp3Tag } from './mp3-gapless.ts'

/** How much junk may come before the first packet: more in a file that claims to be an MP3. */
const SEARCH_BYTES = { MP3: 1024 * 1024, unknown: 4096 }
/** A stray byte or two between packets loses nothing. */
const MAX_SLACK_BYTES = 2

/** The number of lost packets for each skipped byte, and whether that is exact or an estimate. */
interface Loss {
  packetsPerByte: number
  isExact: boolean
}

const isAfterDamage = (batch: Mp3Batch): boolean => batch.skippedBytes > MAX_SLACK_BYTES && !batch.isTag

/** MP3 packets are not numbered, so the loss is estimated from the stated length, or else from the bit rate. */
async function estimateLoss(bytes: ByteSource, statedPackets: number): Promise<Loss> {
  let [packets, packetBytes, gaps, gapBytes, isCutOff] = [0, 0, 0, 0, false]
  const rates = new Set<number>()
  for await (const batch of mp3Batches(bytes, SEARCH_BYTES.MP3)) {
    if (batch.isTag) continue
    packets += batch.packets
    packetBytes += batch.data.length
    rates.add(batch.header.kbps)
    isCutOff = batch.isCutOff
    if (!isAfterDamage(batch)) continue
    gaps++
    gapBytes += batch.skippedBytes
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

async function* decodeMp3(
  bytes: ByteSource,
  first: Mp3Header,
  tag: Mp3Tag,
  damage: DamageLog,
): AsyncGenerator<DecodedChunk> {
  const decoder = (await openDecoder({ ...first, codec: 'mp3' }))!
  let endSeconds = -tag.delayFrames / first.sampleRate
  let loss: Loss | undefined
  let packets = 0
  let seconds: number | undefined = endSeconds
  let isCutOff = false
  try {
    for await (const batch of mp3Batches(bytes, SEARCH_BYTES.MP3)) {
      isCutOff = batch.isCutOff
      if (batch.isTag || batch.packets === 0) continue
      const chunk = await tryDecode(decoder, batch.data)
      let count = batch.packets
      if (isAfterDamage(batch)) {
        loss ??= await estimateLoss(bytes, tag.packets)
        count += Math.round(batch.skippedBytes * loss.packetsPerByte)
        if (!loss.isExact) damage.markTimingLost()
      }
      packets += count
      endSeconds += (count * batch.header.frames) / batch.header.sampleRate
      // The first packet after damage depends on lost ones (the bit reservoir), and would decode as a burst of noise.
      if (!chunk || isAfterDamage(batch)) {
        damage.markDamaged()
        seconds = endSeconds
      } else if (chunk.planes[0]!.length) {
        yield { ...chunk, seconds }
        seconds = undefined
      }
    }
    // Some encoders include the Xing tag's own packet in the count.
    if (isCutOff || packets < tag.packets - 1) damage.markCutOff()
  } finally {
    decoder.free?.()
  }
}

/** Opens an MP3 file for decoding. A file of unknown kind is tried as an MP3 too. */
export async function openMp3(
  bytes: ByteSource,
  kind: FileKind | undefined,
  damage: DamageLog,
): Promise<DecodeSession> {
  const batches = mp3Batches(bytes, kind ? SEARCH_BYTES.MP3 : SEARCH_BYTES.unknown)
  const { value: first, done } = await batches.next()
  if (done) throw kind ? damagedError(kind, 'its audio is missing') : unsupportedError(describeKind(kind))
  const tag = readMp3Tag(first)
  // The tag's packet may state a different channel count from the audio, so the format comes from the next one.
  const { header } = (first.isTag && (await batches.next()).value) || first
  return {
    chunks: decodeMp3(bytes, header, tag, damage),
    gapless: tag.gapless,
    statedSeconds: Math.min(tag.gapless.end, (tag.packets * header.frames) / header.sampleRate),
  }
}
