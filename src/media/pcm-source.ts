import type { ByteSource } from './byte-source.ts'
import { frameBytes, type PcmLayout } from './pcm-layout.ts'
import { readFrames, unpackChannel } from './pcm-samples.ts'
import type { SampleSource } from './sample-source.ts'

const PAGE_BYTES = 128 * 1024
/** A page can be played only when all of it has come. */
const ARRIVING_PAGE_BYTES = 32 * 1024
/** Keeps an ordinary read within two pages, however many channels the file has. */
const MIN_PAGE_FRAMES = 4096
const MAX_PAGES = 12
/** A page unused while this many others were fetched has been left behind by a seek. */
const STALE_AFTER_FETCHES = 8

interface Page {
  readonly data: Promise<DataView>
  usedAtFetch: number
}

/** Reads PCM where it lies. Each place being played holds two pages: the one in use and the next. */
export class PcmSource implements SampleSource {
  readonly channels: number
  readonly frames: number
  readonly #bytes: ByteSource
  readonly #layout: PcmLayout
  readonly #pageFrames: number
  readonly #pages = new Map<number, Page>()
  #fetches = 0

  constructor(bytes: ByteSource, layout: PcmLayout) {
    this.channels = layout.channels
    this.frames = layout.frames
    this.#bytes = bytes
    this.#layout = layout
    const pageBytes = bytes.arriving ? ARRIVING_PAGE_BYTES : PAGE_BYTES
    this.#pageFrames = Math.max(MIN_PAGE_FRAMES, Math.floor(pageBytes / frameBytes(layout)))
  }

  async read(channel: number, startFrame: number, into: Float32Array): Promise<void> {
    const endFrame = startFrame + into.length
    if (!(channel >= 0 && channel < this.channels && startFrame >= 0 && endFrame <= this.frames)) {
      throw new RangeError(`Frames ${startFrame} to ${endFrame} of channel ${channel} lie outside the audio.`)
    }
    for (let frame = startFrame; frame < endFrame; ) {
      const index = Math.floor(frame / this.#pageFrames)
      const offset = frame - index * this.#pageFrames
      const count = Math.min(endFrame - frame, this.#pageFrames - offset)
      const page = this.#page(index)
      if (frame === startFrame) this.#readAhead(index)
      const part =
        count === into.length ? into : into.subarray(frame - startFrame, frame - startFrame + count)
      unpackChannel(await page, this.#layout, channel, offset, part)
      frame += count
    }
  }

  #readAhead(index: number): void {
    if ((index + 1) * this.#pageFrames >= this.frames) return
    if (!this.#pages.has(index + 1)) this.#pages.delete(index - 1)
    this.#page(index + 1)
  }

  #page(index: number): Promise<DataView> {
    const page = this.#pages.get(index) ?? this.#fetch(index)
    page.usedAtFetch = this.#fetches
    return page.data
  }

  #fetch(index: number): Page {
    this.#makeRoom()
    const data = readFrames(this.#bytes, this.#layout, index * this.#pageFrames, this.#pageFrames)
    const page = { data, usedAtFetch: ++this.#fetches }
    this.#pages.set(index, page)
    // Forgetting a failure lets the next read try again.
    data.catch(() => this.#pages.get(index) === page && this.#pages.delete(index))
    return page
  }

  #makeRoom(): void {
    for (const [index, page] of this.#pages) {
      const isStale = this.#fetches - page.usedAtFetch >= STALE_AFTER_FETCHES
      if (isStale || this.#pages.size >= MAX_PAGES) this.#pages.delete(index)
    }
  }
}
