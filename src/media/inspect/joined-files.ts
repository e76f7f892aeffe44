import { type ByteSource, sliceSource } from '../byte-source.ts'
import { frameBytes, type PcmLayout } from '../pcm-layout.ts'
import { type FileKind, identify } from './file-kind.ts'
import { joinedWarning, unreadWarning } from './file-warnings.ts'
import type { FileLayout, PacketLayout } from './packet-layout.ts'
import { speakersOfMask } from './speaker-order.ts'

const MAX_PARTS = 1024
const PCM_PACKET_FRAMES = 4096

/** Describes a part as packets, at its position in the whole file. */
function packetsAt(layout: FileLayout, offset: number): PacketLayout {
  if (!('encoding' in layout))
    return { ...layout, data: { start: offset + layout.data.start, end: offset + layout.data.end } }
  const start = offset + layout.dataOffset
  return {
    codec: layout.encoding,
    sampleRate: layout.sampleRate,
    channels: layout.channels,
    data: { start, end: start + layout.frames * frameBytes(layout) },
    packetBytes: PCM_PACKET_FRAMES * frameBytes(layout),
    packetFrames: PCM_PACKET_FRAMES,
    speakers: speakersOfMask(layout.channelMask),
    notes: layout.notes ?? {},
  }
}

/** A part with an encoder's delay or a table of packets can be read only by itself. */
function canJoin(layout: FileLayout): boolean {
  return 'encoding' in layout || (layout.packetBytes > 0 && layout.delayFrames === undefined)
}

/** Finds the parts of WAV, AIFF or CAF files that were joined end to end. What cannot be read is reported. */
export async function readJoinedFiles(
  bytes: ByteSource,
  first: FileLayout,
  readLayout: (bytes: ByteSource, kind: FileKind | undefined) => Promise<FileLayout | undefined>,
): Promise<{ layout: PcmLayout } | { packets: PacketLayout[] }> {
  const parts = [packetsAt(first, 0)]
  let at = first.nextFileAt
  while (at !== undefined && canJoin(first) && parts.length < MAX_PARTS) {
    const rest = sliceSource(bytes, { start: at, end: bytes.size })
    const layout = await readLayout(rest, await identify(rest)).catch(() => undefined)
    if (!layout || !canJoin(layout)) break
    parts.push(packetsAt(layout, at))
    at = layout.nextFileAt && at + layout.nextFileAt
  }
  const warnings = [
    ...(parts.length > 1 ? [joinedWarning(parts.length)] : []),
    ...new Set(parts.flatMap(({ notes }) => notes.warnings ?? [])),
    ...(at === undefined ? [] : [unreadWarning(bytes.size - at)]),
  ]
  const notes = { ...first.notes, warnings }
  if (parts.length === 1 && 'encoding' in first) return { layout: { ...first, notes } }
  return { packets: parts.with(0, { ...parts[0]!, notes }) }
}
