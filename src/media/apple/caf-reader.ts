import { type ByteRange, type ByteSource, readStart, textAt, viewOf } from '../byte-source.ts'
import { type AudioTail, type ChunkSyntax, readAudioTail } from '../inspect/audio-tail.ts'
import { damagedError, unknownCodecError } from '../inspect/file-error.ts'
import { checkFormat } from '../inspect/file-limits.ts'
import { lengthNotes } from '../inspect/file-warnings.ts'
import type { FileLayout } from '../inspect/packet-layout.ts'
import type { PcmEncoding } from '../pcm-layout.ts'
import { MAX_LAYOUT_BYTES, readChannelLayout } from './channel-layout.ts'
import { integerEncoding, layoutOf } from './sound-data.ts'

const FILE_HEADER_BYTES = 8
const CHUNK_HEADER_BYTES = 12
const DESCRIPTION_BYTES = 32
const EDIT_COUNT_BYTES = 4
const TABLE_HEADER_BYTES = 24
const MAX_COOKIE_BYTES = 4096
const MAX_CHUNKS = 1024
const [IS_FLOAT, IS_LITTLE_ENDIAN] = [1, 2]
const CAF_CHUNKS: ChunkSyntax = {
  headerBytes: CHUNK_HEADER_BYTES,
  alignment: 1,
  contentBytes: (header) => Number(header.getBigUint64(4)),
}

const PACKET_CODECS: ReadonlyMap<string, string> = new Map([
  ['aac ', 'aac'],
  ['aach', 'aac'],
  ['aacp', 'aac'],
  ['alac', 'alac'],
  ['opus', 'opus'],
  ['.mp3', 'mp3'],
])

async function findChunks(bytes: ByteSource): Promise<Map<string, ByteRange>> {
  const chunks = new Map<string, ByteRange>()
  let at = FILE_HEADER_BYTES
  for (let count = 0; at + CHUNK_HEADER_BYTES <= bytes.size && count < MAX_CHUNKS; count++) {
    const header = await bytes.read(at, at + CHUNK_HEADER_BYTES)
    const [id, size] = [textAt(header, 0, 4), Number(viewOf(header).getBigInt64(4))]
    const start = at + CHUNK_HEADER_BYTES
    // A size of −1 means up to the end of the file.
    at = size < 0 ? bytes.size : start + size
    if (!chunks.has(id)) chunks.set(id, { start, end: at })
  }
  return chunks
}

function pcmEncoding(description: DataView): PcmEncoding {
  const [flags, bits] = [description.getUint32(12), description.getUint32(28)]
  const isLittleEndian = (flags & IS_LITTLE_ENDIAN) !== 0
  // Samples narrower than their word fill its top bits.
  const wordBytes = description.getUint32(16) / description.getUint32(24)
  const floats: Record<number, PcmEncoding> = isLittleEndian
    ? { 4: 'f32', 8: 'f64' }
    : { 4: 'f32be', 8: 'f64be' }
  const encoding = flags & IS_FLOAT ? floats[wordBytes] : integerEncoding(wordBytes, isLittleEndian)
  if (!encoding) throw unknownCodecError('CAF', `${bits}-bit`)
  return encoding
}

/**
 * Extracts the AudioSpecificConfig from CAF's magic cookie: nested descriptors (ISO/IEC 14496-1), each a tag, a length
 * and fields.
 */
function aacConfig(cookie: Uint8Array): Uint8Array {
  const FIELD_BYTES: Record<number, number> = { 3: 3, 4: 13 }
  const CONFIG_TAG = 5
  for (let at = 0; at < cookie.length; ) {
    const tag = cookie[at++]!
    while (cookie[at]! & 0x80) at++
    const length = cookie[at++] ?? 0
    if (tag === CONFIG_TAG) return cookie.slice(at, at + length)
    at += FIELD_BYTES[tag] ?? length
  }
  throw damagedError('CAF', 'its format description is incomplete')
}

/** Finds the audio in a Core Audio Format file. */
export async function readCafLayout(bytes: ByteSource): Promise<FileLayout> {
  const chunks = await findChunks(bytes)
  const description = await readStart(bytes, chunks.get('desc'), DESCRIPTION_BYTES)
  if (description.length < DESCRIPTION_BYTES) throw damagedError('CAF', 'its format description is missing')
  const view = viewOf(description)
  const format = { sampleRate: Math.round(view.getFloat64(0)), channels: view.getUint32(24) }
  checkFormat(format)
  const sound = chunks.get('data')
  if (!sound) throw damagedError('CAF', 'its audio is missing')
  const data = { start: sound.start + EDIT_COUNT_BYTES, end: sound.end }
  const readTail = async (canContinue: boolean): Promise<AudioTail> =>
    bytes.downloading
      ? { audioEnd: data.end, unreadBytes: 0 }
      : readAudioTail(bytes, data.end, CAF_CHUNKS, canContinue)

  const type = textAt(description, 8, 4)
  if (type === 'lpcm' || type === 'alaw' || type === 'ulaw' || type === 'ima4') {
    const codec = type === 'lpcm' ? pcmEncoding(view) : type
    const speakers = readChannelLayout(await readStart(bytes, chunks.get('chan'), MAX_LAYOUT_BYTES))
    return layoutOf({ ...format, codec, speakers, data }, await readTail(true), bytes.size)
  }

  const codec = PACKET_CODECS.get(type)
  const packetFrames = view.getUint32(20)
  if (!codec || !packetFrames) throw unknownCodecError('CAF', type)
  const table = chunks.get('pakt')
  const counts = viewOf(await readStart(bytes, table, TABLE_HEADER_BYTES))
  if (!table || counts.byteLength < TABLE_HEADER_BYTES)
    throw damagedError('CAF', 'its table of packets is missing')
  const cookie = await readStart(bytes, chunks.get('kuki'), MAX_COOKIE_BYTES)
  const { unreadBytes, nextFileAt } = await readTail(false)
  const [statedFrames, delayFrames] = [Number(counts.getBigUint64(8)), counts.getUint32(16)]
  const heldFrames = Number(counts.getBigUint64(0)) * packetFrames - delayFrames - counts.getUint32(20)
  // Some writers leave the last packet's padding out of the table.
  const frames = statedFrames && heldFrames > statedFrames + packetFrames ? heldFrames : statedFrames
  return {
    ...format,
    codec,
    extradata: codec === 'aac' ? aacConfig(cookie) : cookie,
    data,
    packetBytes: view.getUint32(16),
    sizes: { start: table.start + TABLE_HEADER_BYTES, end: table.end },
    packetFrames,
    delayFrames,
    frames: frames || undefined,
    notes: lengthNotes(frames / format.sampleRate, statedFrames / format.sampleRate, unreadBytes),
    nextFileAt,
  }
}
