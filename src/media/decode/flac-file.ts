import { type ByteSource, readStart, textAt, viewOf } from '../byte-source.ts'
import { damagedError } from '../inspect/file-error.ts'
import { skipId3Tags } from '../inspect/file-kind.ts'
import { type SpeakerOrder, speakersOfMask } from '../inspect/speaker-order.ts'
import { ByteWindow } from './byte-window.ts'
import { FlacDecoder } from './codecs/flac-decoder.ts'
import { MAX_HEADER_BYTES, readFrameHeader, readStreamInfo, type StreamInfo } from './codecs/flac-headers.ts'
import type { DamageLog } from './damage-log.ts'
import type { DecodedChunk, DecodeSession } from './decoding.ts'
import { afterTag } from './mp3-frames.ts'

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

interface FlacStream {
  info: StreamInfo
  speakers: SpeakerOrder
  /** The position of the first frame. */
  start: number
}

/** Reads the header of the stream whose signature is at `at`. */
async function readStream(bytes: ByteSource, at: number): Promise<FlacStream | undefined> {
  const start = at + SIGNATURE_BYTES
  const info = readStreamInfo(
    await readStart(bytes, { start: start + BLOCK_HEADER_BYTES, end: bytes.size }, 34),
  )
  if (!info) return undefined
  const { end, speakers } = await readMetadata(bytes, start)
  return { info, speakers, start: end }
}

/**
 * Every FLAC frame has a CRC and a number, so after damage the next good frame is found and placed at its true time.
 * Returns the stream that follows, if another file was joined to this one.
 */
async function* decodeStream(
  bytes: ByteSource,
  window: ByteWindow,
  { start, info }: FlacStream,
  damage: DamageLog,
): AsyncGenerator<DecodedChunk, FlacStream | undefined> {
  const decoder = new FlacDecoder(info)
  let endFrame: number | undefined
  let following: FlacStream | undefined
  let [hasSkipped, hasFailed, isAfterFrame] = [false, false, false]
  for (let at = start; at < bytes.size && !following; ) {
    const head = await window.from(at, MAX_HEADER_BYTES)
    const header = readFrameHeader(head, info)
    const maxBytes = MAX_HEADER_BYTES + 1024 + (header?.frames ?? 0) * info.channels * MAX_BYTES_PER_SAMPLE
    const frame = header && decoder.tryFrame((await window.from(at, maxBytes)).subarray(0, maxBytes), header)
    if (!frame && isAfterFrame) {
      const tagEnd = await afterTag(bytes, at, head)
      if (textAt(head, 0, SIGNATURE_BYTES) === 'fLaC') following = await readStream(bytes, at)
      isAfterFrame = tagEnd > at
      at = tagEnd
      continue
    }
    if (!frame) {
      hasSkipped = true
      hasFailed ||= header !== undefined
      const next = head.indexOf(0xff, 1)
      at += next < 0 ? head.length : next
      continue
    }
    // An excerpt of a stream does not start at 0, which is not damage.
    const isLost = endFrame === undefined ? hasSkipped && header.startFrame > 0 : header.startFrame > endFrame
    if (isLost) damage.markDamaged()
    const seconds = isLost || endFrame === undefined ? header.startFrame / info.sampleRate : undefined
    yield { ...frame.chunk, seconds }
    endFrame = header.startFrame + header.frames
    hasFailed = false
    isAfterFrame = true
    at += frame.byteCount
  }
  if (hasFailed || (endFrame ?? 0) < info.frames) damage.markCutOff()
  return following
}

/** Decodes a file's streams in turn. Each numbers its frames from 0, and has its own format. */
async function* decodeFlac(
  bytes: ByteSource,
  first: FlacStream,
  damage: DamageLog,
): AsyncGenerator<DecodedChunk> {
  const window = new ByteWindow(bytes)
  let endSeconds = 0
  for (let stream: FlacStream | undefined = first; stream; ) {
    const [startSeconds, { speakers }] = [endSeconds, stream]
    const chunks: AsyncGenerator<DecodedChunk, FlacStream | undefined> = decodeStream(
      bytes,
      window,
      stream,
      damage,
    )
    let next = await chunks.next()
    for (; !next.done; next = await chunks.next()) {
      const chunk = next.value
      const seconds = chunk.seconds === undefined ? undefined : startSeconds + chunk.seconds
      endSeconds = (seconds ?? endSeconds) + chunk.planes[0]!.length / chunk.sampleRate
      yield { ...chunk, seconds, speakers: speakers.length ? speakers : chunk.speakers }
    }
    stream = next.value
  }
}

/** Opens a native FLAC file for decoding. */
export async function openFlac(bytes: ByteSource, damage: DamageLog): Promise<DecodeSession> {
  const stream = await readStream(bytes, await skipId3Tags(bytes))
  if (!stream) throw damagedError('FLAC', 'its format description is incomplete')
  return {
    chunks: decodeFlac(bytes, stream, damage),
    statedSeconds: stream.info.frames / stream.info.sampleRate,
  }
}
