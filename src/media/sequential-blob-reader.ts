/** A smaller read is probably a parser reading headers, so it does not start a cursor. */
const MIN_STREAMED_BYTES = 64 * 1024
/** Opening a stream makes the browser read ahead, which would be wasted on a single read. */
const READS_BEFORE_STREAMING = 1
/** The number of positions in one file that can be streamed at once. */
const MAX_CURSORS = 4
const IDLE_MS = 2000

/** A sequence of reads, each starting where the last ended. */
interface Cursor {
  reads: number
  reader?: ReadableStreamBYOBReader
  last: Promise<unknown>
  idleTimer?: ReturnType<typeof setTimeout>
}

async function fill(reader: ReadableStreamBYOBReader, buffer: ArrayBuffer): Promise<Uint8Array> {
  let filled = 0
  while (filled < buffer.byteLength) {
    // A BYOB read detaches the buffer, and returns its memory as a new one.
    const { value, done } = await reader.read(new Uint8Array(buffer, filled))
    buffer = value!.buffer
    filled += value!.length
    if (done) break
  }
  return new Uint8Array(buffer, 0, filled)
}

function openStream(blob: Blob): ReadableStreamBYOBReader | undefined {
  try {
    return blob.stream().getReader({ mode: 'byob' })
  } catch {
    // Safari's Blob streams are not byte streams, so they have no BYOB reader.
    return undefined
  }
}

/**
 * Reads ranges of a Blob, using one stream for consecutive reads. For each slice, Chromium opens the file and an
 * inter-process pipe, which takes several times the work. An open stream buffers up to 2 MB.
 */
export class SequentialBlobReader {
  readonly #blob: Blob
  /** Keyed by the offset of each cursor's next read. */
  readonly #cursors = new Map<number, Cursor>()
  #initialReads: number

  /** With `sequential`, the first read opens a stream at once, as more are known to follow. */
  constructor(blob: Blob, sequential: boolean) {
    this.#blob = blob
    this.#initialReads = sequential ? READS_BEFORE_STREAMING : 0
  }

  async read(start: number, end: number, spare?: ArrayBuffer): Promise<Uint8Array> {
    const length = Math.min(end, this.#blob.size) - start
    const cursor =
      length >= MIN_STREAMED_BYTES || this.#cursors.has(start) ? this.#advanceCursor(start, end) : undefined
    if (cursor && cursor.reads++ === READS_BEFORE_STREAMING)
      cursor.reader = openStream(this.#blob.slice(start))
    if (!cursor?.reader || length <= 0)
      return new Uint8Array(await this.#blob.slice(start, end).arrayBuffer())
    const { reader } = cursor
    const read = cursor.last.then(() =>
      fill(reader, spare?.byteLength === length ? spare : new ArrayBuffer(length)),
    )
    cursor.last = read
    read.catch(() => this.#close(end, cursor))
    return read
  }

  #advanceCursor(start: number, end: number): Cursor {
    const cursor = this.#cursors.get(start) ?? { reads: this.#initialReads, last: Promise.resolve() }
    this.#initialReads = 0
    this.#cursors.delete(start)
    for (const [offset, other] of this.#cursors)
      if (offset === end || this.#cursors.size >= MAX_CURSORS) this.#close(offset, other)
    this.#cursors.set(end, cursor)
    clearTimeout(cursor.idleTimer)
    if (cursor.reads >= READS_BEFORE_STREAMING)
      cursor.idleTimer = setTimeout(() => this.#close(end, cursor), IDLE_MS)
    return cursor
  }

  #close(offset: number, cursor: Cursor): void {
    if (this.#cursors.get(offset) !== cursor) return
    this.#cursors.delete(offset)
    clearTimeout(cursor.idleTimer)
    cursor.last.finally(() => cursor.reader?.cancel()).catch(() => {})
  }
}
