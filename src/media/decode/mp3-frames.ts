import { type ByteSource, textAt, viewOf } from '../byte-source.ts'
import { skipId3Tags } from '../inspect/file-kind.ts'
import { ByteWindow } from './byte-window.ts'

// ISO/IEC 11172-3 and 13818-3. An MPEG frame is called a packet here, as a frame is one sample of each channel.
const RATES = [44_100, 48_000, 32_000]
/** For layers I, II and III of MPEG-1, then for layer I and the others of MPEG-2. */
const KBPS = [
  [0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  [0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
]
const MAX_PACKET_BYTES = 2881
const CONFIRMING_PACKETS = 3
const LOOK_AHEAD_BYTES = (CONFIRMING_PACKETS + 1) * MAX_PACKET_BYTES
const BATCH_BYTES = 16 * 1024
const ID3V1_BYTES = 128
const APE_HEADER_BYTES = 32

export interface Mp3Header {
  sampleRate: number
  channels: number
  frames: number
  kbps: number
  byteCount: number
  /** Where a Xing or Info tag would start, after the side information. */
  tagOffset: number
}

/** Consecutive packets, which are decoded together. */
export interface Mp3Batch {
  /** The header of the first packet. */
  header: Mp3Header
  data: Uint8Array
  packets: number
  /** The batch is a single packet that holds an encoder's tag, and no audio. */
  isTag: boolean
  /** The count of bytes before the batch that are neither packets nor tags. */
  skippedBytes: number
  /** The file ends inside the packet after these. */
  isCutOff: boolean
}

export function headerAt(bytes: Uint8Array, at: number): Mp3Header | undefined {
  if (at + 4 > bytes.length || bytes[at] !== 0xff || bytes[at + 1]! < 0xe0) return undefined
  const [version, layer, third] = [(bytes[at + 1]! >> 3) & 3, 4 - ((bytes[at + 1]! >> 1) & 3), bytes[at + 2]!]
  const isMpeg1 = version === 3
  const kbps = KBPS[isMpeg1 ? layer - 1 : Math.min(4, layer + 2)]![third >> 4]
  const baseRate = RATES[(third >> 2) & 3]
  if (version === 1 || layer === 4 || !kbps || !baseRate) return undefined
  const sampleRate = baseRate / (isMpeg1 ? 1 : version === 2 ? 2 : 4)
  const frames = layer === 1 ? 384 : layer === 3 && !isMpeg1 ? 576 : 1152
  const slotBytes = layer === 1 ? 4 : 1
  const byteCount =
    (Math.floor((frames * kbps * 125) / sampleRate / slotBytes) + ((third >> 1) & 1)) * slotBytes
  const channels = bytes[at + 3]! >> 6 === 3 ? 1 : 2
  const tagOffset = 4 + (isMpeg1 ? [17, 32] : [9, 17])[channels - 1]!
  return { sampleRate, channels, frames, kbps, byteCount, tagOffset }
}

function isSameFormat(a: Mp3Header | undefined, b: Mp3Header): a is Mp3Header {
  return a?.sampleRate === b.sampleRate && a.frames === b.frames
}

/** Whether a real packet starts here. Random bytes can look like one header, but rarely like several in a row. */
function isConfirmed(bytes: Uint8Array, start: number): boolean {
  const first = headerAt(bytes, start)
  if (!first) return false
  for (
    let at = start + first.byteCount, count = 1;
    count < CONFIRMING_PACKETS && at !== bytes.length;
    count++
  ) {
    const next = headerAt(bytes, at)
    if (!isSameFormat(next, first)) return count > 1 && (at > bytes.length || textAt(bytes, at, 3) === 'TAG')
    at += next.byteCount
  }
  return true
}

function isTagAt(bytes: Uint8Array, at: number, { tagOffset }: Mp3Header): boolean {
  return /Xing|Info/.test(textAt(bytes, at + tagOffset, 4)) || textAt(bytes, at + 36, 4) === 'VBRI'
}

function batchAt(bytes: Uint8Array, header: Mp3Header, skippedBytes: number): Mp3Batch {
  const isTag = isTagAt(bytes, 0, header)
  // The first packet after damage is a batch by itself, so that it can be dropped.
  const maxBytes = isTag || skippedBytes ? 1 : Math.min(BATCH_BYTES, bytes.length)
  let [end, packets, isCutOff] = [0, 0, false]
  for (let next: Mp3Header | undefined = header; end < maxBytes && isSameFormat(next, header); ) {
    isCutOff = end + next.byteCount > bytes.length
    if (isCutOff || next.channels !== header.channels || (end > 0 && isTagAt(bytes, end, next))) break
    end += next.byteCount
    packets++
    next = headerAt(bytes, end)
  }
  return { header, data: bytes.subarray(0, end), packets, isTag, skippedBytes, isCutOff }
}

/** Returns the position after an ID3 or APE tag at `at`. Concatenated files have tags between them. */
export async function afterTag(bytes: ByteSource, at: number, head: Uint8Array): Promise<number> {
  const name = textAt(head, 0, 8)
  if (name.startsWith('TAG')) return at + ID3V1_BYTES
  if (name.startsWith('ID3')) return skipId3Tags(bytes, at)
  const isApe = name === 'APETAGEX' && head.length >= APE_HEADER_BYTES
  return isApe ? at + APE_HEADER_BYTES + viewOf(head).getUint32(12, true) : at
}

/** Yields all the packets of a file, in batches. Stops if there is none in the first `searchBytes` after any tags. */
export async function* mp3Batches(bytes: ByteSource, searchBytes: number): AsyncGenerator<Mp3Batch> {
  const window = new ByteWindow(bytes)
  let last: Mp3Header | undefined
  let skippedBytes = 0
  for (let at = 0; at < bytes.size && (last || skippedBytes < searchBytes); ) {
    const head = await window.from(at, BATCH_BYTES + LOOK_AHEAD_BYTES)
    const header = headerAt(head, 0)
    if (header && ((last && !skippedBytes && isSameFormat(header, last)) || isConfirmed(head, 0))) {
      const batch = batchAt(head, header, last ? skippedBytes : 0)
      yield batch
      if (batch.isCutOff) return
      at += batch.data.length
      last = header
      skippedBytes = 0
      continue
    }
    let step = skippedBytes ? 0 : (await afterTag(bytes, at, head)) - at
    if (!step) {
      const limit = Math.min(BATCH_BYTES, head.length)
      for (step = 1; step < limit && !isConfirmed(head, step); ) step++
      skippedBytes += step
    }
    at += step
  }
}
