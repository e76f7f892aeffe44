/** Less than this is a parser looking about. */
const MIN_STREAMED_BYTES = 64 * 1024
/** Opening a stream costs a read-ahead of its own, so a single read does not get one. */
const READS_BEFORE_STREAMING = 1
/** Places in one file that are followed at once. */
const MAX_CURSORS = 4
const IDLE_MS = 2000

/** Reads that follow on from one another. */
interface Cursor {
  reads: number
  reader?: ReadableStreamBYOBReader
  last: Promise<unknown>
  idleTimer?: ReturnType<typeof setTimeout>
}

async function fill(reader: ReadableStreamBYOBReader, buffer: ArrayBuffer): Promise<Uint8Array> {
  let filled = 0
  while (filled < buffer.byteLength) {
    // Each read takes the buffer away, and gives it back as another.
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
    // Safari's are not byte streams.
    return undefined
  }
}

/**
 * Reads ranges of a Blob, from one stream for as long as they follow on. Chromium opens the file and a pipe between
 * processes for each slice, which takes several times the work. An open stream holds up to 2 MB.
 */
export class SequentialBlobReader {
  readonly #blob: Blob
  /** By where each goes on. */
  readonly #cursors = new Map<number, Cursor>()
  #initialReads: number

  /** `sequential` says that the first read begins a long run. */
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
