import { type ByteSource, textAt, viewOf } from '../byte-source.ts'
import { crcOf } from '../crc.ts'
import { ByteWindow, joinBytes } from './byte-window.ts'

// RFC 3533, section 6.
const HEADER_BYTES = 27
const CRC_AT = 22
export const MAX_PAGE_BYTES = HEADER_BYTES + 255 + 255 * 255
const [CONTINUED, FIRST_PAGE, LAST_PAGE] = [1, 2, 4]
const crc32 = crcOf(32, 0x04c11db7)

export interface OggPage {
  isContinued: boolean
  isFirst: boolean
  isLast: boolean
  /** The count of frames up to the last packet that ends on this page, or −1 if none does. */
  granule: number
  serial: number
  sequence: number
  lacing: Uint8Array
  content: Uint8Array
  /** Bytes that are not a valid page were skipped before this one. */
  isAfterDamage: boolean
}

/** The length of the page that starts here, if one does. */
function pageBytes(bytes: Uint8Array): number {
  const start = HEADER_BYTES + (bytes[HEADER_BYTES - 1] ?? 0)
  return bytes.subarray(HEADER_BYTES, start).reduce((sum, size) => sum + size, start)
}

function pageAt(bytes: Uint8Array, isAfterDamage: boolean): OggPage | undefined {
  if (bytes.length < HEADER_BYTES || textAt(bytes, 0, 5) !== 'OggS\0') return undefined
  const start = HEADER_BYTES + bytes[HEADER_BYTES - 1]!
  const lacing = bytes.subarray(HEADER_BYTES, start)
  const end = pageBytes(bytes)
  if (end > bytes.length) return undefined
  const view = viewOf(bytes)
  const crc = crc32(
    bytes.subarray(CRC_AT + 4, end),
    crc32(new Uint8Array(4), crc32(bytes.subarray(0, CRC_AT))),
  )
  if (crc !== view.getUint32(CRC_AT, true)) return undefined
  const flags = bytes[5]!
  return {
    isContinued: (flags & CONTINUED) !== 0,
    isFirst: (flags & FIRST_PAGE) !== 0,
    isLast: (flags & LAST_PAGE) !== 0,
    granule: Number(view.getBigInt64(6, true)),
    serial: view.getUint32(14, true),
    sequence: view.getUint32(18, true),
    lacing,
    content: bytes.subarray(start, end),
    isAfterDamage,
  }
}

/** Yields the pages with valid CRCs from `start`, which may be in the middle of a page. */
export async function* oggPages(bytes: ByteSource, start = 0): AsyncGenerator<OggPage> {
  const window = new ByteWindow(bytes)
  let hasSkipped = false
  for (let at = start; at < bytes.size; ) {
    const head = await window.from(at, pageBytes(await window.from(at, HEADER_BYTES + 255)))
    const page = pageAt(head, hasSkipped)
    hasSkipped = !page
    if (page) {
      yield page
      at += HEADER_BYTES + page.lacing.length + page.content.length
    } else {
      const next = head.indexOf(0x4f, 1)
      at += next < 0 ? head.length : next
    }
  }
}

/** Reassembles one logical stream's packets from its pages. */
export class OggPackets {
  #sequence: number | undefined
  /** The parts of a packet that continues on the next page. Undefined if its start was lost. */
  #parts: Uint8Array[] | undefined = []

  /** The packets that end on this page, and whether pages are missing before it. */
  add(page: OggPage): { packets: Uint8Array[]; isAfterGap: boolean } {
    const isAfterGap = this.#sequence !== undefined && page.sequence !== this.#sequence + 1
    this.#sequence = page.sequence
    if (!page.isContinued) this.#parts = []
    else if (isAfterGap) this.#parts = undefined
    const packets: Uint8Array[] = []
    let [start, end] = [0, 0]
    for (const size of page.lacing) {
      end += size
      if (size === 255) continue
      if (this.#parts) packets.push(joinBytes([...this.#parts, page.content.subarray(start, end)]))
      this.#parts = []
      start = end
    }
    if (start < end) this.#parts?.push(page.content.subarray(start, end))
    return { packets, isAfterGap }
  }
}
