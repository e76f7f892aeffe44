// Works out what follows the audio that a WAV, AIFF or CAF header counts.

import { type ByteSource, textAt, viewOf } from '../byte-source.ts'
import { identifyHead, skipId3Tags } from './file-kind.ts'

const MAX_CHUNKS = 1024
/** How much of the end of a file is searched for tags. */
const SEARCH_BYTES = 64 * 1024
/** Writers miscount by a header or a pad byte. So few bytes are not worth a warning. */
const SLACK_BYTES = 64
/** Less than a recorder's write buffer is more likely junk than audio, so it is reported but not played. */
const MIN_AUDIO_BYTES = 4096
const ID3V1_BYTES = 128
const APE_HEADER_BYTES = 32
const METADATA_ID =
  /LIST|list|id3 |ID3 |bext|iXML|axml|cue |smpl|acid|_PMX|JUNK|MARK|INST|COMT|NAME|ANNO|APPL|info/
const AUDIO_ID = /^(data|SSND)/

/** How a container lays out its chunks. */
export interface ChunkSyntax {
  headerBytes: number
  /** Chunks are padded to a multiple of this. */
  alignment: number
  contentBytes(header: DataView): number
}

export interface AudioTail {
  /** The end of the audio, which is past the stated end if the header counts too little. */
  audioEnd: number
  /** Where another file starts, if files were joined end to end. */
  nextFileAt?: number
  /** The bytes that may be audio, but are not played. */
  unreadBytes: number
}

async function startsFile(bytes: ByteSource, at: number): Promise<boolean> {
  const start = await skipId3Tags(bytes, at)
  const kind = await identifyHead(await bytes.read(start, start + 16))
  // Loud PCM often looks like the sync word of these two.
  return kind !== undefined && kind !== 'MP3' && kind !== 'raw AAC'
}

/** The end of the chunk or tag at `at`, or undefined if there is none. It may lie past the end of the file. */
async function itemEnd(bytes: ByteSource, at: number, syntax: ChunkSyntax): Promise<number | undefined> {
  const head = await bytes.read(at, at + APE_HEADER_BYTES)
  const text = textAt(head, 0, 8)
  if (text.startsWith('TAG') && at + ID3V1_BYTES === bytes.size) return bytes.size
  if (text.startsWith('ID3') && head[3]! < 5) return Math.max(at + 1, await skipId3Tags(bytes, at))
  if (head.length < syntax.headerBytes || !/^[ -~]{4}/.test(text)) return undefined
  if (text === 'APETAGEX' && head.length === APE_HEADER_BYTES)
    return at + APE_HEADER_BYTES + viewOf(head).getUint32(12, true)
  const end = at + syntax.headerBytes + Math.max(0, syntax.contentBytes(viewOf(head)))
  // Four samples may spell a name, but then the next ones seldom give a size that fits.
  return end <= bytes.size || METADATA_ID.test(text.slice(0, 4)) ? end : undefined
}

/** Passes over chunks and tags, up to the end of the file, another file, or bytes that are neither. */
async function skipChunks(
  bytes: ByteSource,
  start: number,
  syntax: ChunkSyntax,
): Promise<{ at: number; isFile: boolean; audioBytes: number }> {
  let [at, audioBytes] = [start, 0]
  for (let count = 0; at < bytes.size && count < MAX_CHUNKS; count++) {
    // Some writers leave out the padding.
    const padded = Math.min(bytes.size, Math.ceil(at / syntax.alignment) * syntax.alignment)
    let end: number | undefined
    for (const from of new Set([padded, at])) {
      if (await startsFile(bytes, from)) return { at: from, isFile: true, audioBytes }
      end = await itemEnd(bytes, from, syntax)
      if (end === undefined) continue
      if (AUDIO_ID.test(textAt(await bytes.read(from, from + 4), 0, 4))) audioBytes += end - from
      break
    }
    if (end === undefined) break
    at = end
  }
  return { at: Math.min(at, bytes.size), isFile: false, audioBytes }
}

/** Where the tags at the end of a file start, or its size if there are none. */
async function closingTagsAt(bytes: ByteSource, from: number, syntax: ChunkSyntax): Promise<number> {
  const start = Math.max(from, bytes.size - SEARCH_BYTES)
  const text = new TextDecoder('latin1').decode(await bytes.read(start, bytes.size))
  const names = [...text.matchAll(new RegExp(`${METADATA_ID.source}|ID3|APETAGEX|TAG(?=.{125}$)`, 'gs'))]
  for (const { index } of names.slice(0, 16)) {
    const end = (await itemEnd(bytes, start + index, syntax)) ?? Infinity
    if (end <= bytes.size && bytes.size - (await skipChunks(bytes, end, syntax)).at < syntax.alignment)
      return start + index
  }
  return bytes.size
}

/** `canContinue` is false where more audio could not be decoded, as when its packets need a table. */
export async function readAudioTail(
  bytes: ByteSource,
  statedEnd: number,
  syntax: ChunkSyntax,
  canContinue = true,
): Promise<AudioTail> {
  const { at, isFile, audioBytes } = await skipChunks(bytes, statedEnd, syntax)
  const tail = { audioEnd: statedEnd, unreadBytes: audioBytes > SLACK_BYTES ? audioBytes : 0 }
  if (isFile) return { ...tail, nextFileAt: at }
  const end = await closingTagsAt(bytes, at, syntax)
  const head = await bytes.read(at, Math.min(end, at + SEARCH_BYTES))
  const isPadding = head.length === end - at && head.every((byte) => byte === 0)
  if (end - at <= SLACK_BYTES || isPadding) return tail
  // A web server may append an error page to a download.
  const isText = /^\s*<[!?a-z][\s -~]{60}/i.test(textAt(head, 0, 256))
  const isAudio = canContinue && at === statedEnd && end - at >= MIN_AUDIO_BYTES && !isText
  return isAudio ? { ...tail, audioEnd: end } : { ...tail, unreadBytes: tail.unreadBytes + end - at }
}
