import { type ByteSource, readStart } from '../byte-source.ts'

// Reads the few Matroska elements that the demuxer does not expose: RFC 8794 and RFC 9559.
const SEGMENT = 0x18538067
const TRACKS = 0x1654ae6b
const TRACK_ENTRY = 0xae
const TRACK_NUMBER = 0xd7
const TRACK_TYPE = 0x83
const AUDIO_TYPE = 2
const FLAG_ENABLED = 0xb9
const CODEC_PRIVATE = 0x63a2
const CODEC_DELAY = 0x56aa
const CLUSTER = 0x1f43b675
const BLOCK_GROUP = 0xa0
const BLOCK = 0xa1
const DISCARD_PADDING = 0x75a2
const MAX_HEADER_BYTES = 12
const MAX_CHILDREN = 100_000
const MAX_EXTRADATA_BYTES = 4096
/** How many final clusters are searched for padding. The audio may end a little before the video does. */
const TAIL_CLUSTERS = 3

interface Element {
  id: number
  start: number
  /** Infinite where the size is not stated, as in a live recording. */
  end: number
}

interface MatroskaMetadata {
  isCutOff: boolean
  /** The size of any files that were joined to the end of this one. */
  unreadBytes: number
  /** The demuxer stops at such damage without reporting it. */
  isDamagedNearEnd: boolean
  /** How many are enabled. The demuxer drops the others without reporting them. */
  audioTracks: number
  hasDisabledAudio: boolean
  extradata: Uint8Array
  delaySeconds: number
  /** The padding at the end of the last packet (DiscardPadding). */
  paddingSeconds: number
}

const integerOf = (bytes: Uint8Array): number => bytes.reduce((sum, byte) => sum * 256 + byte, 0)

async function childrenOf(bytes: ByteSource, parent: Element | undefined): Promise<Element[]> {
  const children: Element[] = []
  for (let at = parent?.start ?? 0; parent && at < Math.min(parent.end, bytes.size); ) {
    const header = await bytes.read(at, at + MAX_HEADER_BYTES)
    const idBytes = Math.clz32(header[0]!) - 23
    const sizeBytes = Math.clz32(header[idBytes] ?? 0) - 23
    if (idBytes > 4 || sizeBytes > 8 || children.length === MAX_CHILDREN) break
    const size = Uint8Array.from(header.subarray(idBytes, idBytes + sizeBytes))
    size[0]! &= 0xff >> sizeBytes
    const isUnsized = size.every((byte, i) => byte === (i ? 0xff : 0xff >> sizeBytes))
    const start = at + idBytes + sizeBytes
    at = isUnsized ? Infinity : start + integerOf(size)
    children.push({ id: integerOf(header.subarray(0, idBytes)), start, end: at })
  }
  return children
}

/** Whether an element's children end exactly where it does. True if that cannot be determined. */
function isFilled(parent: Element | undefined, children: readonly Element[], fileBytes: number): boolean {
  const end = children.at(-1)?.end
  return !parent || parent.end > fileBytes || end === parent.end || end === Infinity
}

/** `audioIndex` counts the enabled audio tracks, from 0. The demuxer does not tell the file's own track numbers. */
export async function readMatroskaMetadata(bytes: ByteSource, audioIndex: number): Promise<MatroskaMetadata> {
  const withId = (elements: Element[], wanted: number): Element[] =>
    elements.filter(({ id }) => id === wanted)
  const content = (elements: Element[], id: number, maxBytes = 8): Promise<Uint8Array> =>
    readStart(bytes, withId(elements, id)[0], maxBytes)

  const [segment, nextSegment] = withId(
    await childrenOf(bytes, { id: 0, start: 0, end: bytes.size }),
    SEGMENT,
  )
  const parts = await childrenOf(bytes, segment)
  const audio: Element[][] = []
  let hasDisabledAudio = false
  for (const entry of withId(await childrenOf(bytes, withId(parts, TRACKS)[0]), TRACK_ENTRY)) {
    const candidate = await childrenOf(bytes, entry)
    if (integerOf(await content(candidate, TRACK_TYPE)) !== AUDIO_TYPE) continue
    const enabled = await content(candidate, FLAG_ENABLED)
    if (enabled.length && !integerOf(enabled)) hasDisabledAudio = true
    else audio.push(candidate)
  }
  const fields = audio[audioIndex] ?? []
  const trackNumber = integerOf(await content(fields, TRACK_NUMBER))
  let paddingNs = 0
  let isDamagedNearEnd = !isFilled(segment, parts, bytes.size)
  for (const cluster of withId(parts, CLUSTER).slice(-TAIL_CLUSTERS)) {
    const blocks = await childrenOf(bytes, cluster)
    isDamagedNearEnd ||= !isFilled(cluster, blocks, bytes.size)
    for (const group of withId(blocks, BLOCK_GROUP)) {
      const members = await childrenOf(bytes, group)
      const [track] = await content(members, BLOCK, 1)
      if (track === (0x80 | trackNumber)) paddingNs = integerOf(await content(members, DISCARD_PADDING))
    }
  }
  return {
    unreadBytes: nextSegment ? Math.max(0, bytes.size - segment!.end) : 0,
    isCutOff: [segment, parts.at(-1)].some((part) => part && part.end > bytes.size && part.end < Infinity),
    isDamagedNearEnd,
    audioTracks: audio.length,
    hasDisabledAudio,
    extradata: await content(fields, CODEC_PRIVATE, MAX_EXTRADATA_BYTES),
    delaySeconds: integerOf(await content(fields, CODEC_DELAY)) / 1e9,
    paddingSeconds: paddingNs < 1e9 ? paddingNs / 1e9 : 0,
  }
}
