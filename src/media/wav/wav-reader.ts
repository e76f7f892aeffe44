import { type ByteSource, readStart, textAt, viewOf } from '../byte-source.ts'
import type { AudioTail, ChunkSyntax } from '../inspect/audio-tail.ts'
import { damagedError, throwLoadError, unknownCodecError } from '../inspect/file-error.ts'
import { skipId3Tags } from '../inspect/file-kind.ts'
import { checkFormat, checkLength } from '../inspect/file-limits.ts'
import { lengthNotes } from '../inspect/file-warnings.ts'
import type { FileLayout } from '../inspect/packet-layout.ts'
import { speakersOfMask } from '../inspect/speaker-order.ts'
import { type AudioFormat, type FileNotes, frameBytes, type PcmEncoding } from '../pcm-layout.ts'
import { CHUNK_HEADER_BYTES, FORMAT_TAG, NO_SIZE } from './wav-format.ts'
import { BEXT_BYTES, MAX_IXML_BYTES, readStamp, readTrackNames } from './wav-notes.ts'

const RIFF_HEADER_BYTES = 12
const FORMAT_BYTES = 16
const EXTENSIBLE_FORMAT_BYTES = 40
/** Room for all 256 predictors of Microsoft ADPCM. */
const MAX_FORMAT_BYTES = 2048
export const MAX_CHUNKS = 1024
const RIFF_CHUNKS: ChunkSyntax = {
  headerBytes: CHUNK_HEADER_BYTES,
  alignment: 2,
  contentBytes: (header) => header.getUint32(4, true),
}

/** By format tag, then by bytes in a sample. */
const ENCODINGS: Readonly<Record<number, Readonly<Record<number, PcmEncoding>>>> = {
  [FORMAT_TAG.integer]: { 1: 'u8', 2: 's16', 3: 's24', 4: 's32' },
  [FORMAT_TAG.float]: { 4: 'f32', 8: 'f64' },
  [FORMAT_TAG.alaw]: { 1: 'alaw' },
  [FORMAT_TAG.ulaw]: { 1: 'ulaw' },
}

interface Format extends AudioFormat {
  tag: number
  bits: number
  blockBytes: number
  channelMask: number
  /** Absent for compressed audio. */
  encoding?: PcmEncoding
  extradata?: Uint8Array
}

export interface Chunk {
  id: string
  /** The position of the content. */
  start: number
  size: number
}

async function chunkAt(bytes: ByteSource, position: number): Promise<Chunk | undefined> {
  const start = position + CHUNK_HEADER_BYTES
  if (start > bytes.size) return undefined
  const header = await bytes.read(position, start)
  const id = textAt(header, 0, 4)
  return /^[ -~]{4}$/.test(id) ? { id, start, size: viewOf(header).getUint32(4, true) } : undefined
}

async function chunkAfter(bytes: ByteSource, { start, size }: Chunk): Promise<Chunk | undefined> {
  if (size % 2 === 0) return chunkAt(bytes, start + size)
  // An odd chunk is followed by a pad byte, which some writers leave out and some fill with a letter.
  const [padded, unpadded] = [await chunkAt(bytes, start + size + 1), await chunkAt(bytes, start + size)]
  const paddedFits = padded && padded.start + padded.size <= bytes.size
  return unpadded?.id === 'data' || unpadded?.id === 'fmt ' || !paddedFits ? (unpadded ?? padded) : padded
}

function readChunk(bytes: ByteSource, chunk: Chunk | undefined, maxBytes: number): Promise<Uint8Array> {
  return readStart(bytes, chunk && { start: chunk.start, end: chunk.start + chunk.size }, maxBytes)
}

function parseFormat(content: Uint8Array): Format {
  const view = viewOf(content)
  if (view.byteLength < FORMAT_BYTES) throw damagedError('WAV', 'its format description is incomplete')
  const isExtensible = view.getUint16(0, true) === FORMAT_TAG.extensible
  if (isExtensible && view.byteLength < EXTENSIBLE_FORMAT_BYTES) {
    throw damagedError('WAV', 'its format description is incomplete')
  }
  const tag = view.getUint16(isExtensible ? 24 : 0, true)
  const channels = view.getUint16(2, true)
  const sampleRate = view.getUint32(4, true)
  checkFormat({ sampleRate, channels })
  const bits = view.getUint16(14, true)
  const blockBytes = view.getUint16(12, true)
  const channelMask = isExtensible ? view.getUint32(20, true) : 0
  const format = { tag, bits, blockBytes, channels, sampleRate, channelMask }
  if (!ENCODINGS[tag])
    return { ...format, extradata: content.slice(isExtensible ? EXTENSIBLE_FORMAT_BYTES : FORMAT_BYTES + 2) }
  // Samples narrower than their word fill its top bits, so the word's width is the one that counts.
  const wordBytes = blockBytes / channels
  const isPadded = bits > 16 && bits < 32 && wordBytes === 4
  const encoding = ENCODINGS[tag][isPadded ? wordBytes : Math.ceil(bits / 8)]
  if (!encoding) throw unknownCodecError('WAV', `${bits}-bit`)
  return { ...format, encoding, blockBytes: frameBytes({ encoding, channels }) }
}

/**
 * The size of the audio data, which may be more than the file holds. `longSize` is the 64-bit size from RF64's `ds64`
 * chunk.
 */
async function statedSize(bytes: ByteSource, data: Chunk, longSize: number | undefined): Promise<number> {
  const left = bytes.size - data.start
  if (longSize && (data.size === NO_SIZE || data.size === 0)) return longSize
  if (data.size === NO_SIZE) return left
  // Programs that write to a pipe cannot seek back to the header, so they state a size of about 2 GB.
  if (data.size > left) return Math.abs(data.size - 2 ** 31) <= 2 ** 16 ? left : data.size
  if (data.size === 0) {
    // A recorder that lost power never wrote the size. In a file that is really empty, another chunk follows.
    const next = await chunkAt(bytes, data.start)
    return next && next.start + next.size <= bytes.size ? 0 : left
  }
  // Writers without RF64 support let the size wrap round at 4 GB.
  return data.size + Math.floor((left - data.size) / 2 ** 32) * 2 ** 32
}

/**
 * The first chunk of each name. Only a few bytes of each are read. `isComplete` means that they account for the whole
 * file, and that only one holds audio.
 */
async function findChunks(bytes: ByteSource): Promise<{ chunks: Map<string, Chunk>; isComplete: boolean }> {
  const chunks = new Map<string, Chunk>()
  let chunk = await chunkAt(bytes, (await skipId3Tags(bytes)) + RIFF_HEADER_BYTES)
  let end = 0
  for (let count = 0; chunk && count < MAX_CHUNKS; count++) {
    if (chunks.has('data') && /data|RIFF|RF64|BW64|FORM/.test(chunk.id)) break
    if (chunk.id === 'data') {
      const sizes = await readChunk(bytes, chunks.get('ds64'), 16)
      const longSize = sizes.length === 16 ? Number(viewOf(sizes).getBigUint64(8, true)) : undefined
      chunk.size = await statedSize(bytes, chunk, longSize)
    }
    if (!chunks.has(chunk.id)) chunks.set(chunk.id, chunk)
    end = chunk.start + chunk.size
    if (bytes.downloading && chunk.id === 'data' && chunks.has('fmt ')) break
    chunk = await chunkAfter(bytes, chunk)
  }
  return { chunks, isComplete: end === bytes.size || end + 1 === bytes.size }
}

/** Describes the audio in a file's chunks. With a `syntax`, it also looks for audio that the header leaves out. */
export async function layoutOfChunks(
  bytes: ByteSource,
  chunks: ReadonlyMap<string, Chunk>,
  syntax: ChunkSyntax | undefined,
): Promise<FileLayout> {
  if (!chunks.has('fmt ')) throw damagedError('WAV', 'its format description is missing')
  const format = parseFormat(await readChunk(bytes, chunks.get('fmt '), MAX_FORMAT_BYTES))
  const { sampleRate, channels, channelMask, encoding, extradata } = format
  const packed = encoding
    ? undefined
    : (await import('./wav-codecs.ts').catch(throwLoadError)).wavCodecOf(format)
  const data = chunks.get('data')
  if (!data) throw damagedError('WAV', 'its audio is missing')
  const statedEnd = data.start + data.size
  let tail: AudioTail = { audioEnd: statedEnd, unreadBytes: 0 }
  if (syntax && !bytes.downloading && statedEnd < bytes.size) {
    const { readAudioTail } = await import('../inspect/audio-tail.ts').catch(throwLoadError)
    tail = await readAudioTail(bytes, statedEnd, syntax)
  }
  const { blockBytes } = packed ?? format
  const blockFrames = packed?.framesInBlock(blockBytes) ?? 1
  const lastFrames = (size: number): number => packed?.framesInBlock(size % blockBytes) ?? 0
  const framesIn = (size: number): number =>
    blockBytes && Math.floor(size / blockBytes) * blockFrames + lastFrames(size)
  const dataBytes = Math.min(tail.audioEnd, bytes.size) - data.start
  const frames = framesIn(dataBytes)
  if (blockBytes) checkLength(frames, sampleRate)
  const notes: FileNotes = {
    ...readStamp(await readChunk(bytes, chunks.get('bext'), BEXT_BYTES), sampleRate),
    ...readTrackNames(await readChunk(bytes, chunks.get('iXML'), MAX_IXML_BYTES), channels),
    ...lengthNotes(frames / sampleRate, framesIn(data.size) / sampleRate, tail.unreadBytes),
  }
  const common = { sampleRate, channels, notes, ...(tail.nextFileAt && { nextFileAt: tail.nextFileAt }) }
  if (encoding) return { ...common, encoding, channelMask, frames, dataOffset: data.start }
  const usedBytes = lastFrames(dataBytes) ? dataBytes : dataBytes - (dataBytes % blockBytes)
  return {
    ...common,
    codec: packed!.codec,
    extradata,
    data: { start: data.start, end: blockBytes ? data.start + usedBytes : tail.audioEnd },
    packetBytes: blockBytes,
    packetFrames: blockFrames,
    speakers: speakersOfMask(channelMask),
  }
}

/** Finds the samples in a file that `identify` calls WAV. */
export async function readWavLayout(bytes: ByteSource): Promise<FileLayout> {
  const { chunks, isComplete } = await findChunks(bytes)
  return layoutOfChunks(bytes, chunks, isComplete ? undefined : RIFF_CHUNKS)
}
