import { type ByteRange, type ByteSource, readStart, textAt, viewOf } from '../byte-source.ts'
import { type ChunkSyntax, readAudioTail } from '../inspect/audio-tail.ts'
import { damagedError, unknownCodecError } from '../inspect/file-error.ts'
import { skipId3Tags } from '../inspect/file-kind.ts'
import { checkFormat } from '../inspect/file-limits.ts'
import type { FileLayout } from '../inspect/packet-layout.ts'
import { MAX_LAYOUT_BYTES, readChannelLayout } from './channel-layout.ts'
import { integerEncoding, layoutOf, type SoundCodec, unitOf } from './sound-data.ts'

const FORM_HEADER_BYTES = 12
const CHUNK_HEADER_BYTES = 8
const COMMON_BYTES = 18
const SOUND_HEADER_BYTES = 8
const MAX_CHUNKS = 1024
/** A program that writes to a pipe states no size, or one of about 2 GB. */
const PIPED_SIZE = 0x7f000000
/** A sound chunk may be padded to a disk sector without stating a block size. */
const SECTOR_BYTES = 512
const AIFF_CHUNKS: ChunkSyntax = {
  headerBytes: CHUNK_HEADER_BYTES,
  alignment: 2,
  contentBytes: (header) => header.getUint32(4),
}

/**
 * AIFC's compression types, in lower case. Integer types whose width comes from the sample size are handled in
 * `codecOf`.
 */
const CODECS: ReadonlyMap<string, SoundCodec> = new Map([
  ['raw ', 'u8'],
  ['in24', 's24be'],
  ['in32', 's32be'],
  ['42ni', 's24'],
  ['23ni', 's32'],
  ['fl32', 'f32be'],
  ['fl64', 'f64be'],
  ['alaw', 'alaw'],
  ['ulaw', 'ulaw'],
  ['ima4', 'ima4'],
])

async function findChunks(bytes: ByteSource, start: number): Promise<Map<string, ByteRange>> {
  const chunks = new Map<string, ByteRange>()
  for (let at = start, count = 0; at + CHUNK_HEADER_BYTES <= bytes.size && count < MAX_CHUNKS; count++) {
    const header = await bytes.read(at, at + CHUNK_HEADER_BYTES)
    const [id, size] = [textAt(header, 0, 4), viewOf(header).getUint32(4)]
    at += CHUNK_HEADER_BYTES
    const isUnsized = size === 0 || size === 0xffffffff || Math.abs(size - PIPED_SIZE) < 2 ** 16
    if (id === 'SSND' && isUnsized && (size === 0 || at + size > bytes.size)) {
      return chunks.set(id, { start: at, end: Infinity })
    }
    if (!chunks.has(id)) chunks.set(id, { start: at, end: at + size })
    at += size
    // Some writers leave out the pad byte after an odd chunk.
    if (size % 2 && !/^(COMM|SSND)/.test(textAt(await bytes.read(at, at + 4), 0, 4))) at++
  }
  return chunks
}

/** Reads the sample rate, an 80-bit float. Old Macintosh rates such as 22,254.54 Hz are rounded. */
function rateAt(view: DataView, at: number): number {
  return Math.round(view.getUint32(at + 2) * 2 ** (view.getUint16(at) - 16_383 - 31))
}

function codecOf(type: string, bits: number): SoundCodec {
  const name = type.toLowerCase()
  const isInteger = ['none', 'twos', 'sowt'].includes(name)
  const codec = isInteger ? integerEncoding(Math.ceil(bits / 8), name === 'sowt') : CODECS.get(name)
  if (!codec) throw unknownCodecError('AIFF', isInteger ? `${bits}-bit` : type)
  return codec
}

/** Finds the audio in an AIFF or AIFC file. */
export async function readAiffLayout(bytes: ByteSource): Promise<FileLayout> {
  const start = await skipId3Tags(bytes)
  const isAifc = textAt(await bytes.read(start, start + FORM_HEADER_BYTES), 8, 4) === 'AIFC'
  const chunks = await findChunks(bytes, start + FORM_HEADER_BYTES)
  const common = await readStart(bytes, chunks.get('COMM'), COMMON_BYTES + 4)
  if (common.length < COMMON_BYTES) throw damagedError('AIFF', 'its format description is missing')
  const view = viewOf(common)
  const format = { channels: view.getUint16(0), sampleRate: rateAt(view, 8) }
  checkFormat(format)
  const codec = codecOf((isAifc && textAt(common, COMMON_BYTES, 4)) || 'NONE', view.getUint16(6))

  const sound = chunks.get('SSND')
  const soundHeader = await readStart(bytes, sound, SOUND_HEADER_BYTES)
  if (!sound || soundHeader.length < SOUND_HEADER_BYTES) throw damagedError('AIFF', 'its audio is missing')
  const dataStart = sound.start + SOUND_HEADER_BYTES + viewOf(soundHeader).getUint32(0)
  const countedEnd = dataStart + (view.getUint32(2) || Infinity) * unitOf(codec, format.channels).bytes
  const soundEnd = Number.isFinite(sound.end) ? sound.end : bytes.size
  const end = Math.min(countedEnd, soundEnd)
  const tail = bytes.downloading
    ? { audioEnd: soundEnd, unreadBytes: 0 }
    : await readAudioTail(bytes, Number.isFinite(sound.end) ? soundEnd : end, AIFF_CHUNKS)
  // The sound chunk may be padded to a block boundary. Any more than that is audio that the frame count leaves out.
  if (tail.audioEnd - end < Math.max(SECTOR_BYTES, viewOf(soundHeader).getUint32(4))) tail.audioEnd = end
  const speakers = readChannelLayout(await readStart(bytes, chunks.get('CHAN'), MAX_LAYOUT_BYTES))
  return layoutOf({ ...format, codec, speakers, data: { start: dataStart, end } }, tail, bytes.size)
}
