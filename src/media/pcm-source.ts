import type { ByteSource } from './byte-source.ts'
import { frameBytes, type PcmLayout } from './pcm-layout.ts'
import { readFrames, unpackChannel } from './pcm-samples.ts'
import { rangeError, type SampleSource } from './sample-source.ts'

const PAGE_BYTES = 128 * 1024
/** Smaller pages for a download, because a page can be played only when all of it has been received. */
const DOWNLOAD_PAGE_BYTES = 32 * 1024
/** Keeps an ordinary read within two pages, however many channels the file has. */
const MIN_PAGE_FRAMES = 4096
const MAX_PAGES = 12
/** A page that goes unused for this many fetches is assumed to have been abandoned by a seek. */
const STALE_AFTER_FETCHES = 8

interface Page {
  readonly data: Promise<DataView>
  /** Set once `data` has resolved. */
  view?: DataView
  /** The number of reads that are waiting for this page. */
  waiters: number
  usedAtFetch: number
}

/**
 * Reads samples directly from a PCM file, through a page cache. Each playback position holds two pages: the current one
 * and the next.
 */
export class PcmSource implements SampleSource {
  readonly channels: number
  readonly frames: number
  readonly tracks: PcmLayout['tracks']
  readonly #bytes: ByteSource
  readonly #layout: PcmLayout
  readonly #pageFrames: number
  readonly #pages = new Map<number, Page>()
  #fetches = 0
  /** An evicted page's buffer, kept for reuse: allocating memory costs more than the read that fills it. */
  #spare: ArrayBuffer | undefined

  constructor(bytes: ByteSource, layout: PcmLayout) {
    this.channels = layout.channels
    this.frames = layout.frames
    this.tracks = layout.tracks
    this.#bytes = bytes
    this.#layout = layout
    const pageBytes = bytes.downloading ? DOWNLOAD_PAGE_BYTES : PAGE_BYTES
    this.#pageFrames = Math.max(MIN_PAGE_FRAMES, Math.floor(pageBytes / frameBytes(layout)))
  }

  read(channel: number, startFrame: number, into: Float32Array): Promise<void> | undefined {
    const error = rangeError(this, channel, startFrame, into.length)
    if (error) return Promise.reject(error)
    if (!into.length) return undefined
    const index = Math.floor(startFrame / this.#pageFrames)
    const page = this.#page(index)
    this.#readAhead(index)
    const offset = startFrame - index * this.#pageFrames
    if (!page.view || offset + into.length > this.#pageFrames)
      return this.#readWaiting(channel, startFrame, into)
    unpackChannel(page.view, this.#layout, channel, offset, into)
    return undefined
  }

  async #readWaiting(channel: number, startFrame: number, into: Float32Array): Promise<void> {
    for (let done = 0; done < into.length; ) {
      const index = Math.floor((startFrame + done) / this.#pageFrames)
      const offset = startFrame + done - index * this.#pageFrames
      const part = into.subarray(done, done + this.#pageFrames - offset)
      const page = this.#page(index)
      page.waiters++
      unpackChannel(await page.data, this.#layout, channel, offset, part)
      page.waiters--
      done += part.length
    }
  }

  #readAhead(index: number): void {
    if ((index + 1) * this.#pageFrames >= this.frames) return
    if (!this.#pages.has(index + 1)) {
      const behind = this.#pages.get(index - 1)
      if (behind?.waiters === 0) this.#spare = behind.view?.buffer as ArrayBuffer | undefined
      this.#pages.delete(index - 1)
    }
    this.#page(index + 1)
  }

  #page(index: number): Page {
    const page = this.#pages.get(index) ?? this.#fetch(index)
    page.usedAtFetch = this.#fetches
    return page
  }

  #fetch(index: number): Page {
    this.#makeRoom()
    const data = readFrames(
      this.#bytes,
      this.#layout,
      index * this.#pageFrames,
      this.#pageFrames,
      this.#spare,
    )
    this.#spare = undefined
    const page: Page = { data, waiters: 0, usedAtFetch: ++this.#fetches }
    this.#pages.set(index, page)
    data.then(
      (view) => Object.assign(page, { view }),
      // A failed page is removed from the cache, so that the next read retries it.
      () => this.#pages.get(index) === page && this.#pages.delete(index),
    )
    return page
  }

  #makeRoom(): void {
    for (const [index, page] of this.#pages) {
      const isStale = this.#fetches - page.usedAtFetch >= STALE_AFTER_FETCHES
      if (isStale || this.#pages.size >= MAX_PAGES) this.#pages.delete(index)
    }
  }
}
