import { signal } from '@preact/signals-core'
import type { ByteSource } from '../byte-source.ts'
import type { GrowingFile } from './growing-file.ts'
import { fileSizeOf, lastModifiedOf, rangeHeader } from './headers.ts'
import { type OriginFetcher, StallError } from './origin-fetcher.ts'

/** Stands for the size of a file whose server does not tell it. */
export const UNKNOWN_SIZE = 2 ** 32 - 1

const FIRST_RANGE_BYTES = 64 * 1024
/** A turn takes the same share of each file, so that stems of one length arrive abreast. The first are smaller. */
const RANGES_PER_FILE = 32
const MIN_RANGE_BYTES = 256 * 1024
const MAX_RANGE_BYTES = 8 * 1024 * 1024
/** Each request costs a round trip, so while nobody has to queue, a turn takes this many times what has come. */
const RANGE_GROWTH = 8
const MAX_UNCONTENDED_RANGE_BYTES = 32 * 1024 * 1024

type Sink = WritableStreamDefaultWriter<Uint8Array>

/**
 * Fetches a file from start to end, in ranges if the server has them. It never waits for a reader, so downloads that
 * queue for a connection always get one in the end.
 */
export class Download {
  readonly url: URL
  /** What has come so far. */
  readonly buffer: GrowingFile
  /** In whole percent, from 0 to 1. It stays at 0 while the size is unknown. */
  readonly progress = signal(0)
  /** The file, or what came of it if it is `interrupted`. The browser keeps it on disk when it is large. */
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
      throw new Error('The browser has no room for it.', { cause })
    })
    this.blob = Promise.all([storing, fetching]).then(([blob]) => blob)
    this.blob.catch(() => this.close())
    stop.addEventListener('abort', () => this.close(), { signal: this.#closing.signal })
  }

  /** The file as it arrives: a read waits for its bytes. Its size is the best that is known after the first of them. */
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
    // As for the index at the end of an M4A file, or the header after a large picture.
    if (this.#supportsRanges && !this.buffer.ended && start > this.#receivedBytes + MIN_RANGE_BYTES) {
      // The cache would make it queue behind the other request for this URL.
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

  /** Someone is waiting for the bytes up to here, so they do not wait for a turn. */
  prioritise(end: number): void {
    this.#wantedEnd = Math.max(this.#wantedEnd, end)
    if (end > this.#receivedBytes) this.#wake()
  }

  /** Stops it, and removes the spool. `blob` stays good if it has resolved. */
  close(): void {
    this.#closing.abort()
    this.#wake()
    void this.buffer.remove()
  }

  async #fetchAll(sink: Sink): Promise<void> {
    const { url } = this
    const signal = this.#signal
    const headers = url.protocol.startsWith('http') ? rangeHeader(0, FIRST_RANGE_BYTES) : {}
    // An empty file has no range, and an older browser asks another origin's leave to send one.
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
        // It starts a byte back, so that it is never beyond the end of a file of unknown size.
        const start = this.#receivedBytes - 1
        end = Math.min(this.#receivedBytes + bytes, this.#size ?? Infinity)
        const next = await this.#fetcher.request(url, { signal, headers: rangeHeader(start, end) })
        if (lastModifiedOf(next) !== lastModifiedOf(first)) throw new Error('The file has changed.')
        this.#supportsRanges = next.status === 206
        await this.#receive(next, this.#supportsRanges ? start : 0, sink)
        if (this.#receivedBytes === start + 1 && this.#hasMore(end)) throw new Error('No more of it comes.')
      } finally {
        release()
      }
    }
  }

  /** A file of unknown size has ended when it gives less than was asked for. */
  #hasMore(askedEnd: number): boolean {
    return this.#size ? this.#receivedBytes < this.#size : this.#receivedBytes >= askedEnd
  }

  async #fetchSize(): Promise<void> {
    const head = await this.#fetcher
      .request(this.url, { signal: this.#signal, method: 'HEAD' })
      .catch(() => undefined)
    this.#size ??= head && fileSizeOf(head)
  }

  /** Waits for a turn. If a reader is waiting it goes out of turn, but takes only about what is needed. */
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

  /** Takes what is new in a response that begins at `start` in the file. */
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
