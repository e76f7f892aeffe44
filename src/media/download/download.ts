import { signal } from '@preact/signals-core'
import type { ByteSource } from '../byte-source.ts'
import type { GrowingFile } from './growing-file.ts'
import { fileSizeOf, lastModifiedOf, rangeHeader } from './headers.ts'
import { type OriginFetcher, StallError } from './origin-fetcher.ts'

/** The size used for a file whose server does not report one. */
export const UNKNOWN_SIZE = 2 ** 32 - 1

const FIRST_RANGE_BYTES = 64 * 1024
/**
 * Each range request takes the same fraction of its file, so that stems of equal length progress together. The first
 * ranges are smaller.
 */
const RANGES_PER_FILE = 32
const MIN_RANGE_BYTES = 256 * 1024
const MAX_RANGE_BYTES = 8 * 1024 * 1024
/** Each request costs a round trip, so without contention a range is this many times the bytes received so far. */
const RANGE_GROWTH = 8
const MAX_UNCONTENDED_RANGE_BYTES = 32 * 1024 * 1024

type Sink = WritableStreamDefaultWriter<Uint8Array>

/**
 * Downloads a file from start to end, by range requests if the server supports them. It never waits for a reader, so a
 * download that is queued for a connection always gets one eventually.
 */
export class Download {
  readonly url: URL
  /** The bytes received so far. */
  readonly buffer: GrowingFile
  /** From 0 to 1, in steps of 0.01. It stays at 0 while the size is unknown. */
  readonly progress = signal(0)
  /** The complete file, or the part received if it was `interrupted`. The browser keeps a large one on disk. */
  readonly blob: Promise<Blob>
  interrupted = false
  readonly #fetcher: OriginFetcher
  readonly #closing = new AbortController()
  readonly #signal: AbortSignal
  #size: number | undefined
  #supportsRanges = false
  #receivedBytes = 0
  #wantedEnd = 0
  #wake = (): void => {}

  constructor(url: URL, buffer: GrowingFile, fetcher: OriginFetcher, stop: AbortSignal) {
    this.url = url
    this.buffer = buffer
    this.#fetcher = fetcher
    this.#signal = AbortSignal.any([stop, this.#closing.signal])
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>()
    const sink = writable.getWriter()
    const fetching = fetcher.connections
      .track(() => this.#fetchAll(sink))
      .catch((error: unknown) => {
        this.#signal.throwIfAborted()
        if (!this.#receivedBytes) throw error
        this.interrupted = true
      })
      .finally(() => {
        buffer.end()
        sink.close().catch(() => {})
      })
    const storing = new Response(readable).blob().catch((cause) => {
      throw new Error('The browser has no storage space for the download.', { cause })
    })
    this.blob = Promise.all([storing, fetching]).then(([blob]) => blob)
    this.blob.catch(() => this.close())
    stop.addEventListener('abort', () => this.close(), { signal: this.#closing.signal })
  }

  /**
   * The file as a `ByteSource` whose reads wait for their bytes. Its size is whatever is known after the first
   * response.
   */
  async bytes(): Promise<ByteSource> {
    await this.buffer.waitForSize(1)
    return {
      size: this.#size ?? UNKNOWN_SIZE,
      downloading: true,
      read: (start, end) => this.read(start, end),
    }
  }

  /** Waits for the bytes, and throws if the file ends before any of them. */
  async read(start: number, end: number): Promise<Uint8Array> {
    // A read far ahead gets its own request, as for the index at the end of an M4A file, or a header after large cover
    // art.
    if (this.#supportsRanges && !this.buffer.ended && start > this.#receivedBytes + MIN_RANGE_BYTES) {
      // With the HTTP cache on, this would queue behind the other request for the same URL.
      const init = { signal: this.#signal, headers: rangeHeader(start, end), cache: 'no-store' } as const
      const response = await this.#fetcher.request(this.url, init)
      if (response.status === 206) return new Uint8Array(await response.arrayBuffer())
      await response.body?.cancel()
    }
    this.prioritise(end)
    await this.buffer.waitForSize(end)
    if (start >= this.buffer.size && start < end) throw new RangeError('The download has ended.')
    return this.buffer.read(start, end)
  }

  /** Marks the bytes up to `end` as needed now, so that they are fetched without queueing for a connection. */
  prioritise(end: number): void {
    this.#wantedEnd = Math.max(this.#wantedEnd, end)
    if (end > this.#receivedBytes) this.#wake()
  }

  /** Stops the download and deletes its buffer. `blob` stays valid if it has resolved. */
  close(): void {
    this.#closing.abort()
    this.#wake()
    void this.buffer.remove()
  }

  async #fetchAll(sink: Sink): Promise<void> {
    const { url } = this
    const signal = this.#signal
    const headers = url.protocol.startsWith('http') ? rangeHeader(0, FIRST_RANGE_BYTES) : {}
    // Retries without a range: an empty file answers 416, and older browsers need a CORS preflight to send the header.
    const first = await this.#fetcher.request(url, { signal, headers }).catch((error: Error) => {
      if (error instanceof StallError || (typeof error.cause === 'number' && error.cause !== 416)) throw error
      return this.#fetcher.request(url, { signal })
    })
    this.#size = fileSizeOf(first)
    this.#supportsRanges = first.status === 206
    if (this.#supportsRanges && !this.#size) void this.#fetchSize()
    await this.#receive(first, 0, sink)
    for (let end = FIRST_RANGE_BYTES; this.#supportsRanges && this.#hasMore(end); ) {
      const { bytes, release } = await this.#nextRange()
      try {
        // The range overlaps the last by one byte, so that it never starts beyond the end of a file of unknown size.
        const start = this.#receivedBytes - 1
        end = Math.min(this.#receivedBytes + bytes, this.#size ?? Infinity)
        const next = await this.#fetcher.request(url, { signal, headers: rangeHeader(start, end) })
        if (lastModifiedOf(next) !== lastModifiedOf(first)) throw new Error('The file has changed.')
        this.#supportsRanges = next.status === 206
        await this.#receive(next, this.#supportsRanges ? start : 0, sink)
        if (this.#receivedBytes === start + 1 && this.#hasMore(end))
          throw new Error('The server sent no more of the file.')
      } finally {
        release()
      }
    }
  }

  /** A file of unknown size has ended when a range returns fewer bytes than were requested. */
  #hasMore(askedEnd: number): boolean {
    return this.#size ? this.#receivedBytes < this.#size : this.#receivedBytes >= askedEnd
  }

  async #fetchSize(): Promise<void> {
    const head = await this.#fetcher
      .request(this.url, { signal: this.#signal, method: 'HEAD' })
      .catch(() => undefined)
    this.#size ??= head && fileSizeOf(head)
  }

  /**
   * Waits for a connection, and chooses the size of the next range. If a reader is waiting it skips the queue, but then
   * fetches only about what that reader needs.
   */
  async #nextRange(): Promise<{ bytes: number; release(): void }> {
    let hasConnection = false
    let release = (): void => {}
    await new Promise<void>((resolve) => {
      this.#wake = resolve
      release = this.#fetcher.connections.acquire(() => {
        hasConnection = true
        resolve()
      })
      if (this.#wantedEnd > this.#receivedBytes || this.#signal.aborted) resolve()
    })
    if (hasConnection && !this.#fetcher.connections.isContended)
      return {
        bytes: Math.min(
          MAX_UNCONTENDED_RANGE_BYTES,
          RANGE_GROWTH * Math.max(FIRST_RANGE_BYTES, this.#receivedBytes),
        ),
        release,
      }
    const fairBytes = Math.max(
      MIN_RANGE_BYTES,
      Math.min(this.#receivedBytes, Math.ceil((this.#size ?? Infinity) / RANGES_PER_FILE)),
    )
    const neededBytes = Math.max(FIRST_RANGE_BYTES, this.#wantedEnd - this.#receivedBytes)
    const bytes = Math.min(MAX_RANGE_BYTES, hasConnection ? Math.max(fairBytes, neededBytes) : neededBytes)
    if (hasConnection) return { bytes, release }
    release()
    return { bytes, release: () => {} }
  }

  /** Stores a response that begins at offset `start` in the file, skipping bytes that were already received. */
  async #receive({ body }: Response, start: number, sink: Sink): Promise<void> {
    const reader = body?.getReader()
    for (let at = start; reader; ) {
      const { value } = await reader.read()
      if (!value) return
      const fresh = value.subarray(this.#receivedBytes - at)
      at += value.length
      if (!fresh.length) continue
      this.#receivedBytes += fresh.length
      if (this.#size)
        this.progress.value = Math.min(1, Math.floor((100 * this.#receivedBytes) / this.#size) / 100)
      await this.buffer.append(fresh)
      await sink.write(fresh)
    }
  }
}
