import type { InputAudioTrack } from 'mediabunny'
import { type ByteSource, textAt, viewOf } from '../byte-source.ts'
import { type Gapless, UNTRIMMED } from './gapless.ts'

// ISO/IEC 14496-12.
const MAX_BOXES = 64
const FIELD_BYTES = 64

/** The content of a box. */
interface Box {
  start: number
  end: number
}

async function* children(bytes: ByteSource, parent: Box, type: string): AsyncGenerator<Box> {
  for (let at = parent.start, count = 0; at + 16 <= parent.end && count < MAX_BOXES; count++) {
    const header = await bytes.read(at, at + 16)
    const shortSize = viewOf(header).getUint32(0)
    const size = shortSize === 1 ? Number(viewOf(header).getBigUint64(8)) : shortSize || parent.end - at
    const start = at + (shortSize === 1 ? 16 : 8)
    if (textAt(header, 4, 4) === type) yield { start, end: Math.min(parent.end, at + size) }
    at += size
  }
}

async function find(bytes: ByteSource, parent: Box, [type, ...rest]: string[]): Promise<Box | undefined> {
  if (!type) return parent
  for await (const child of children(bytes, parent, type)) return find(bytes, child, rest)
  return undefined
}

/** The first bytes of a box, filled up with zeros where it is short or missing. */
async function fields(bytes: ByteSource, parent: Box, path: string[]): Promise<DataView> {
  const box = await find(bytes, parent, path)
  const content = new Uint8Array(FIELD_BYTES)
  if (box) content.set(await bytes.read(box.start, Math.min(box.end, box.start + FIELD_BYTES)))
  return viewOf(content)
}

const isWide = (box: DataView): boolean => box.getUint8(0) === 1

/** A track header's id, or a movie header's timescale. */
const fieldAfterDates = (box: DataView): number => box.getUint32(isWide(box) ? 20 : 12)

/** Where a track's only edit ends, in ticks of the movie's clock, or 0. */
async function editTicks(bytes: ByteSource, movie: Box, trackId: number): Promise<number> {
  for await (const track of children(bytes, movie, 'trak')) {
    if (fieldAfterDates(await fields(bytes, track, ['tkhd'])) !== trackId) continue
    const edits = await fields(bytes, track, ['edts', 'elst'])
    if (edits.getUint32(4) === 1) return isWide(edits) ? Number(edits.getBigUint64(8)) : edits.getUint32(8)
  }
  return 0
}

/** Apple's encoders state the delay, the padding and the length in a tag, as hexadecimal counts of frames. */
async function fromAppleTag(track: InputAudioTrack): Promise<Gapless | undefined> {
  const tag = (await track.input.getMetadataTags().catch(() => undefined))?.raw?.iTunSMPB
  if (typeof tag !== 'string') return undefined
  const [, delay = 0, , frames = 0] = tag
    .trim()
    .split(/\s+/)
    .map((field) => Number.parseInt(field, 16))
  if (!(delay >= 0 && frames > 0)) return undefined
  const rate = await track.getTimeResolution()
  const start = (await track.getFirstTimestamp()) + delay / rate
  return { ...UNTRIMMED, start, end: start + frames / rate }
}

/** The demuxer applies the start of an edit, but neither its end nor Apple's tag. */
export async function mp4Gapless(bytes: ByteSource, track: InputAudioTrack): Promise<Gapless> {
  const tagged = await fromAppleTag(track)
  // A tag can outlive the encoding that it describes, so an edit that skips the delay is trusted first.
  if (tagged && (await track.getFirstTimestamp()) >= 0) return tagged

  // A file that is cut off has no last packet.
  const packetsEnd = (await track.computeDurationOrNull()) ?? Infinity
  const movie = await find(bytes, { start: 0, end: bytes.size }, ['moov'])
  const ticks = movie ? await editTicks(bytes, movie, track.id) : 0
  if (!movie || ticks === 0) return { ...UNTRIMMED, end: packetsEnd }
  // The movie's clock may be as coarse as a millisecond. Where the two agree, the packets' end is the exact one.
  const tick = 1 / fieldAfterDates(await fields(bytes, movie, ['mvhd']))
  return { ...UNTRIMMED, end: packetsEnd - ticks * tick > tick ? ticks * tick : packetsEnd }
}
