import { type ByteRange, type ByteSource, readStart, textAt, viewOf } from '../byte-source.ts'

// Reads the few MP4 boxes that the demuxer does not expose: ISO/IEC 14496-12.
const MAX_BOXES = 4096
const FIELD_BYTES = 64
const MAX_DESCRIPTION_BYTES = 4096
/** "soun" */
const SOUND_HANDLER = 0x736f756e
const MAX_STEM_BYTES = 64 * 1024
const MAX_EDIT_BYTES = 1024 * 1024

interface Box extends ByteRange {
  type: string
}

interface Edit {
  durationSeconds: number
  /** Where it starts in the track, on the track's own timescale. −1 for an empty edit, which is a pause. */
  mediaTicks: number
  speed: number
}

export interface Mp4Metadata {
  isCutOff: boolean
  /** The size of any files that were joined to the end of this one. The demuxer ignores them. */
  unreadBytes: number
  /** The raw bytes of the track's sample description (`stsd`). */
  description: Uint8Array
  /** The track has more than one sample description. The demuxer decodes it all by one. */
  hasSeveralFormats: boolean
  edits: Edit[]
  /** The resolution of the edits' durations. */
  tickSeconds: number
}

async function children(bytes: ByteSource, parent: ByteRange): Promise<Box[]> {
  const boxes: Box[] = []
  const end = Math.min(parent.end, bytes.size)
  for (let at = parent.start; at + 16 <= end && boxes.length < MAX_BOXES; ) {
    const header = await bytes.read(at, at + 16)
    const shortSize = viewOf(header).getUint32(0)
    const size = shortSize === 1 ? Number(viewOf(header).getBigUint64(8)) : shortSize || end - at
    if (size < 8) break
    boxes.push({ type: textAt(header, 4, 4), start: at + (shortSize === 1 ? 16 : 8), end: at + size })
    if (bytes.downloading && boxes.at(-1)!.type === 'moov') break
    at += size
  }
  return boxes
}

async function find(
  bytes: ByteSource,
  parent: Box | undefined,
  [type, ...rest]: string[],
): Promise<Box | undefined> {
  if (!type || !parent) return parent
  return find(
    bytes,
    (await children(bytes, parent)).find((box) => box.type === type),
    rest,
  )
}

/** The first bytes of a box, filled up with zeros where it is short or missing. */
async function fields(bytes: ByteSource, parent: Box | undefined, path: string[]): Promise<DataView> {
  const content = new Uint8Array(FIELD_BYTES)
  content.set(await readStart(bytes, await find(bytes, parent, path), FIELD_BYTES))
  return viewOf(content)
}

const isWide = (box: DataView): boolean => box.getUint8(0) === 1

/** A movie header's timescale. */
const fieldAfterDates = (box: DataView): number => box.getUint32(isWide(box) ? 20 : 12)

function parseEdits(list: DataView, tickSeconds: number): Edit[] {
  if (list.byteLength < 8) return []
  const width = isWide(list) ? 8 : 4
  const entryBytes = 2 * width + 4
  const length = Math.min(list.getUint32(4), Math.floor((list.byteLength - 8) / entryBytes))
  return Array.from({ length }, (_, index) => {
    const at = 8 + index * entryBytes
    return {
      durationSeconds: tickSeconds * (isWide(list) ? Number(list.getBigUint64(at)) : list.getUint32(at)),
      mediaTicks: isWide(list) ? Number(list.getBigInt64(at + width)) : list.getInt32(at + width),
      speed: list.getInt32(at + 2 * width) / 2 ** 16,
    }
  })
}

/** The names of the stems in an NI Stems file, whose first track is their master. Undefined for any other file. */
export async function readStemNames(bytes: ByteSource): Promise<string[] | undefined> {
  const box = await find(bytes, { type: '', start: 0, end: bytes.size }, ['moov', 'udta', 'stem'])
  if (!box) return undefined
  const text = new TextDecoder().decode(await readStart(bytes, box, MAX_STEM_BYTES))
  try {
    const { stems } = JSON.parse(text.replace(/\0+$/, '')) as { stems: { name: unknown }[] }
    return stems.map(({ name }) => (typeof name === 'string' ? name : ''))
  } catch {
    return []
  }
}

/** `audioIndex` counts the audio tracks, from 0. The demuxer does not tell the file's own track ids. */
export async function readMp4Metadata(bytes: ByteSource, audioIndex: number): Promise<Mp4Metadata> {
  const top = await children(bytes, { start: 0, end: bytes.size })
  const movie = top.find(({ type }) => type === 'moov')
  const audio: Box[] = []
  for (const box of movie ? await children(bytes, movie) : []) {
    if (box.type === 'trak' && (await fields(bytes, box, ['mdia', 'hdlr'])).getUint32(8) === SOUND_HANDLER)
      audio.push(box)
  }
  const track = audio[audioIndex]
  const edits = await readStart(bytes, await find(bytes, track, ['edts', 'elst']), MAX_EDIT_BYTES)
  const tickSeconds = 1 / (fieldAfterDates(await fields(bytes, movie, ['mvhd'])) || 1)
  const description = await find(bytes, track, ['mdia', 'minf', 'stbl', 'stsd'])
  const nextMovie = top.find((box) => box.type === 'moov' && box !== movie)
  const nextFile = top.find(({ type }, index) => type === 'ftyp' && index > 0) ?? nextMovie
  return {
    unreadBytes: nextMovie ? bytes.size - nextFile!.start : 0,
    isCutOff: top.some(({ type, end }) => /mdat|moo[fv]/.test(type) && end > bytes.size),
    description: await readStart(bytes, description, MAX_DESCRIPTION_BYTES),
    hasSeveralFormats: (await fields(bytes, description, [])).getUint32(4) > 1,
    edits: parseEdits(viewOf(edits), tickSeconds),
    tickSeconds,
  }
}
