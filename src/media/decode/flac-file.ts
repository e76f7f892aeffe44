import { type ByteSource, readStart, viewOf } from '../byte-source.ts'
import { damagedError } from '../inspect/file-error.ts'
import { skipId3Tags } from '../inspect/file-kind.ts'
import { type SpeakerOrder, speakersOfMask } from '../inspect/speaker-order.ts'
import { ByteWindow } from './byte-window.ts'
import { FlacDecoder } from './codecs/flac-decoder.ts'
import { MAX_HEADER_BYTES, readFrameHeader, readStreamInfo, type StreamInfo } from './codecs/flac-headers.ts'
import type { DamageLog } from './damage-log.ts'
import type { DecodedChunk, DecodeSession } from './decoding.ts'

// RFC 9639, section 8.
const SIGNATURE_BYTES = 4
const BLOCK_HEADER_BYTES = 4
const COMMENT_BLOCK = 4
const MAX_COMMENT_BYTES = 64 * 1024
const MAX_BLOCKS = 1024
/** Twice the widest sample: a poor encoder can make a frame larger than its audio. */
const MAX_BYTES_PER_SAMPLE = 8

async function readMetadata(
  bytes: ByteSource,
  start: number,
): Promise<{ end: number; speakers: SpeakerOrder }> {
  let speakers: SpeakerOrder = []
  let at = start
  for (let count = 0; count < MAX_BLOCKS && at + BLOCK_HEADER_BYTES <= bytes.size; count++) {
    const header = viewOf(await bytes.read(at, at + BLOCK_HEADER_BYTES)).getInt32(0)
    const block = { start: at + BLOCK_HEADER_BYTES, end: at + BLOCK_HEADER_BYTES + (header & 0xffffff) }
    if (block.end > bytes.size) break
    if (((header >> 24) & 0x7f) === COMMENT_BLOCK) {
      const comments = new TextDecoder().decode(await readStart(bytes, block, MAX_COMMENT_BYTES))
      const mask = /WAVEFORMATEXTENSIBLE_CHANNEL_MASK=(0x[\da-f]{1,8})/i.exec(comments)?.[1]
      speakers = speakersOfMask(Number(mask))
    }
    at = block.end
    if (header < 0) break
  }
  return { end: at, speakers }
}

/**
 * Every FLAC frame has a CRC and a number, so after damage the next good frame is found and placed at its true time.
 */
async function* decodeFlac(
  bytes: ByteSource,
  start: number,
  info: StreamInfo,
  damage: DamageLog,
): AsyncGenerator<DecodedChunk> {
  const window = new ByteWindow(bytes)
  const decoder = new FlacDecoder(info)
  let endFrame: number | undefined
  let [hasSkipped, hasFailed] = [false, false]
  for (let at = start; at < bytes.size; ) {
    const head = await window.from(at, MAX_HEADER_BYTES)
    const header = readFrameHeader(head, info)
    const maxBytes = MAX_HEADER_BYTES + 1024 + (header?.frames ?? 0) * info.channels * MAX_BYTES_PER_SAMPLE
    const frame = header && decoder.tryFrame((await window.from(at, maxBytes)).subarray(0, maxBytes), header)
    if (!frame) {
      hasSkipped = true
      hasFailed ||= header !== undefined
      const next = head.indexOf(0xff, 1)
      at += next < 0 ? head.length : next
      continue
    }
    // Concatenated files restart their frame numbers, and an excerpt of a stream does not start at 0. Neither is
    // damage.
    const isLost = endFrame === undefined ? hasSkipped && header.startFrame > 0 : header.startFrame > endFrame
    if (isLost) damage.markDamaged()
    const seconds = isLost || endFrame === undefined ? header.startFrame / info.sampleRate : undefined
    yield { ...frame.chunk, seconds }
    endFrame = header.startFrame + header.frames
    hasFailed = false
    at += frame.byteCount
  }
  if (hasFailed || (endFrame ?? 0) < info.frames) damage.markCutOff()
}

/** Opens a native FLAC file for decoding. */
export async function openFlac(bytes: ByteSource, damage: DamageLog): Promise<DecodeSession> {
  const start = (await skipId3Tags(bytes)) + SIGNATURE_BYTES
  const info = readStreamInfo(
    await readStart(bytes, { start: start + BLOCK_HEADER_BYTES, end: bytes.size }, 34),
  )
  if (!info) throw damagedError('FLAC', 'its format description is incomplete')
  const { end, speakers } = await readMetadata(bytes, start)
  return {
    chunks: decodeFlac(bytes, end, info, damage),
    statedSeconds: info.frames / info.sampleRate,
    speakers,
  }
}
