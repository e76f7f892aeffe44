import { signal } from '@preact/signals-core'
import type { ByteSource } from '../byte-source.ts'
import { rangeOf, sizeIn, versionIn } from './headers.ts'
import { type Host, Stall } from './host.ts'
import type { Spool } from './spool.ts'

/** Stands for the size of a file whose server does not tell it. */
export const UNKNOWN_SIZE = 2 ** 32 - 1

const FIRST_BYTES = 64 * 1024
/** A turn takes the same share of each file, so that stems of one length arrive abreast. The first are smaller. */
const TURNS_PER_FILE = 32
const MIN_TURN_BYTES = 256 * 1024
const MAX_TURN_BYTES = 8 * 1024 * 1024
/** Each request costs a round trip, so while nobody has to queue, a turn takes this many times what has come. */
const GROWTH = 8
const MAX_FREE_TURN_BYTES = 32 * 1024 * 1024

type Sink = WritableStreamDefaultWriter<Uint8Array>

/**
 * Fetches a file from start to end, in ranges if the server has them. It never waits for a reader, so downloads that
 * queue for a connection always get one in the end.
 */
export class Download {
  readonly url: URL
  /** What has come so far. */
  readonly spool: Spool
  /** In whole percent, from 0 to 1. It stays at 0 while the size is unknown. */
  readonly progress = signal(0)
  /** The file, or what came of it if it is `broken`. The browser keeps it on disk when it is large. */
  readonly whole: Promise<Blob>
  broken = false
  readonly #host: Host
  readonly #closing = new AbortController()
  readonly #signal: AbortSignal
  #size: number | undefined
  #ranged = false
  #received = 0
  #wantedEnd = 0
  #wake = (): void => {}

  constructor(url: URL, spool: Spool, host: Host, stop: AbortSignal) {
    this.url = url
    this.spool = spool
    this.#host = host
    this.#signal = AbortSignal.any([stop, this.#closing.signal])
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>()
    const sink = writable.getWriter()
    const fetching = host.turns
      .during(() => this.#fetchAll(sink))
      .catch((error: unknown) => {
        this.#signal.throwIfAborted()
        if (!this.#received) throw error
        this.broken = true
      })
      .finally(() => {
        spool.end()
        sink.close().catch(() => {})
      })
    const keeping = new Response(readable).blob().catch((cause) => {
      throw new Error('The browser has no room for it.', { cause })
    })
    this.whole = Promise.all([keeping, fetching]).then(([blob]) => blob)
    this.whole.catch(() => this.close())
    stop.addEventListener('abort', () => this.close(), { signal: this.#closing.signal })
  }

  /** The file as it arrives: a read waits for its bytes. Its size is the best that is known after the first of them. */
  async bytes(): Promise<ByteSource> {
    await this.spool.reach(1)
    return {
      size: this.#size ?? UNKNOWN_SIZE,
      arriving: true,
      read: (start, end) => this.read(start, end),
    }
  }

  /** Waits for the bytes, and throws if the file ends before any of them. */
  async read(start: number, end: number): Promise<Uint8Array> {
    // As for the index at the end of an M4A file, or the header after a large picture.
    if (this.#ranged && !this.spool.ended && start > this.#received + MIN_TURN_BYTES) {
      // The cache would make it queue behind the other request for this URL.
      const init = { signal: this.#signal, headers: rangeOf(start, end), cache: 'no-store' } as const
      const response = await this.#host.request(this.url, init)
      if (response.status === 206) return new Uint8Array(await response.arrayBuffer())
      await response.body?.cancel()
    }
    this.want(end)
    await this.spool.reach(end)
    if (start >= this.spool.size && start < end) throw new RangeError('The download has ended.')
    return this.spool.read(start, end)
  }

  /** Someone is waiting for the bytes up to here, so they do not wait for a turn. */
  want(end: number): void {
    this.#wantedEnd = Math.max(this.#wantedEnd, end)
    if (end > this.#received) this.#wake()
  }

  /** Stops it, and removes the spool. `whole` stays good if it has resolved. */
  close(): void {
    this.#closing.abort()
    this.#wake()
    void this.spool.remove()
  }

  async #fetchAll(sink: Sink): Promise<void> {
    const { url } = this
    const signal = this.#signal
    const headers = url.protocol.startsWith('http') ? rangeOf(0, FIRST_BYTES) : {}
    // An empty file has no range, and an older browser asks another origin's leave to send one.
    const first = await this.#host.request(url, { signal, headers }).catch((error: Error) => {
      if (error instanceof Stall || (typeof error.cause === 'number' && error.cause !== 416)) throw error
      return this.#host.request(url, { signal })
    })
    this.#size = sizeIn(first)
    this.#ranged = first.status === 206
    if (this.#ranged && !this.#size) void this.#askSize()
    await this.#take(first, 0, sink)
    for (let end = FIRST_BYTES; this.#ranged && this.#goesOn(end); ) {
      const { bytes, leave } = await this.#turn()
      try {
        // It starts a byte back, so that it is never beyond the end of a file of unknown size.
        const start = this.#received - 1
        end = Math.min(this.#received + bytes, this.#size ?? Infinity)
        const next = await this.#host.request(url, { signal, headers: rangeOf(start, end) })
        if (versionIn(next) !== versionIn(first)) throw new Error('The file has changed.')
        this.#ranged = next.status === 206
        await this.#take(next, this.#ranged ? start : 0, sink)
        if (this.#received === start + 1 && this.#goesOn(end)) throw new Error('No more of it comes.')
      } finally {
        leave()
      }
    }
  }

  /** A file of unknown size has ended when it gives less than was asked for. */
  #goesOn(askedEnd: number): boolean {
    return this.#size ? this.#received < this.#size : this.#received >= askedEnd
  }

  async #askSize(): Promise<void> {
    const head = await this.#host
      .request(this.url, { signal: this.#signal, method: 'HEAD' })
      .catch(() => undefined)
    this.#size ??= head && sizeIn(head)
  }

  /** Waits for a turn. If a reader is waiting it goes out of turn, but takes only about what is needed. */
  async #turn(): Promise<{ bytes: number; leave(): void }> {
    let hasPlace = false
    let leave = (): void => {}
    await new Promise<void>((resolve) => {
      this.#wake = resolve
      leave = this.#host.turns.join(() => {
        hasPlace = true
        resolve()
      })
      if (this.#wantedEnd > this.#received || this.#signal.aborted) resolve()
    })
    if (hasPlace && !this.#host.turns.crowded)
      return { bytes: Math.min(MAX_FREE_TURN_BYTES, GROWTH * Math.max(FIRST_BYTES, this.#received)), leave }
    const share = Math.max(
      MIN_TURN_BYTES,
      Math.min(this.#received, Math.ceil((this.#size ?? Infinity) / TURNS_PER_FILE)),
    )
    const needed = Math.max(FIRST_BYTES, this.#wantedEnd - this.#received)
    const bytes = Math.min(MAX_TURN_BYTES, hasPlace ? Math.max(share, needed) : needed)
    if (hasPlace) return { bytes, leave }
    leave()
    return { bytes, leave: () => {} }
  }

  /** Takes what is new in a response that begins at `start` in the file. */
  async #take({ body }: Response, start: number, sink: Sink): Promise<void> {
    const reader = body?.getReader()
    for (let at = start; reader; ) {
      const { value } = await reader.read()
      if (!value) return
      const fresh = value.subarray(this.#received - at)
      at += value.length
      if (!fresh.length) continue
      this.#received += fresh.length
      if (this.#size) this.progress.value = Math.min(1, Math.floor((100 * this.#received) / this.#size) / 100)
      await this.spool.append(fresh)
      await sink.write(fresh)
    }
  }
}
