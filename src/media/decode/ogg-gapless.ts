import type { InputAudioTrack } from 'mediabunny'
import { type ByteSource, textAt, viewOf } from '../byte-source.ts'
import { FileError } from '../file-error.ts'
import { type Gapless, UNTRIMMED } from './gapless.ts'

// RFC 3533, section 6.
const HEADER_BYTES = 27
const MAX_PAGE_BYTES = HEADER_BYTES + 255 + 255 * 255
const FIRST_PAGE = 2
const LAST_PAGE = 4

interface Page {
  flags: number
  granule: number
  serial: number
  content: Uint8Array
}

/** The whole pages in some bytes, which may start in the middle of one. */
function pagesIn(bytes: Uint8Array): Page[] {
  const view = viewOf(bytes)
  const pages: Page[] = []
  for (let at = 0; at + HEADER_BYTES <= bytes.length; at++) {
    if (bytes[at] !== 0x4f || textAt(bytes, at, 5) !== 'OggS\0') continue
    const start = at + HEADER_BYTES + bytes[at + 26]!
    const end = bytes.subarray(at + HEADER_BYTES, start).reduce((sum, size) => sum + size, start)
    if (end > bytes.length) continue
    pages.push({
      flags: bytes[at + 5]!,
      granule: Number(view.getBigInt64(at + 6, true)),
      serial: view.getUint32(at + 14, true),
      content: bytes.subarray(start, end),
    })
    at = end - 1
  }
  return pages
}

/** The last page's granule position says where the recording ends. Opus counts its pre-skip in it (RFC 7845). */
export async function oggGapless(bytes: ByteSource, track: InputAudioTrack): Promise<Gapless> {
  const head = pagesIn(await bytes.read(0, MAX_PAGE_BYTES))
  const streamCount = head.findIndex((page) => !(page.flags & FIRST_PAGE))
  const firstPages = streamCount < 0 ? head : head.slice(0, streamCount)
  const tail = pagesIn(await bytes.read(Math.max(0, bytes.size - 2 * MAX_PAGE_BYTES), bytes.size))
  // The demuxer would stop after the first recording without a word.
  if (tail.some((page) => !firstPages.some((first) => first.serial === page.serial))) {
    throw new FileError(
      'The Ogg file holds several recordings joined end to end. Split it, or convert it to WAV.',
    )
  }
  const isOpus = (page: Page): boolean => textAt(page.content, 0, 8) === 'OpusHead'
  const audioStreams = firstPages.filter((page) => isOpus(page) || textAt(page.content, 1, 6) === 'vorbis')
  const first = audioStreams[track.number - 1]
  const last = tail.findLast((page) => page.serial === first?.serial)
  if (!first || !last || !(last.flags & LAST_PAGE) || last.granule <= 0) return UNTRIMMED
  const preSkip = isOpus(first) ? viewOf(first.content).getUint16(10, true) : 0
  return { ...UNTRIMMED, end: (last.granule - preSkip) / (await track.getTimeResolution()) }
}
