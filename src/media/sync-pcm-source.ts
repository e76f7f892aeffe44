import { readError } from './inspect/file-error.ts'
import { frameBytes, type PcmLayout } from './pcm-layout.ts'
import { unpackChannel } from './pcm-samples.ts'
import { rangeError, type SampleSource } from './sample-source.ts'

/** Fills `into` from a position in a file, without waiting. Returns how many bytes it read. */
export type ReadSync = (into: Uint8Array, at: number) => number

/** Reads of this size cost a third as much for each byte as reads of one packet. */
const PAGE_BYTES = 64 * 1024
/** The number of places in one file that can play at once, each from a page of its own. */
const MAX_PAGES = 32

interface Page {
  view: DataView<ArrayBuffer>
  startFrame: number
  endFrame: number
}

/** Reads samples from a PCM file that can be read synchronously, so it needs no read-ahead and makes no promises. */
export class SyncPcmSource implements SampleSource {
  readonly channels: number
  readonly frames: number
  readonly #readSync: ReadSync
  readonly #layout: PcmLayout
  /** The one that was filled last comes first. */
  readonly #pages: Page[] = []

  constructor(readSync: ReadSync, layout: PcmLayout) {
    this.channels = layout.channels
    this.frames = layout.frames
    this.#readSync = readSync
    this.#layout = layout
  }

  read(channel: number, startFrame: number, into: Float32Array): Promise<void> | undefined {
    const error = rangeError(this, channel, startFrame, into.length)
    if (error) return Promise.reject(error)
    if (!into.length) return undefined
    try {
      const page = this.#find(startFrame, startFrame + into.length) ?? this.#fill(startFrame, into.length)
      unpackChannel(page.view, this.#layout, channel, startFrame - page.startFrame, into)
      return undefined
    } catch (cause) {
      return Promise.reject(readError(cause))
    }
  }

  #find(startFrame: number, endFrame: number): Page | undefined {
    for (const page of this.#pages)
      if (page.startFrame <= startFrame && endFrame <= page.endFrame) return page
    return undefined
  }

  /** After a seek it reads only what is asked for. A read that carries on from a page refills that page, in full. */
  #fill(startFrame: number, wanted: number): Page {
    const pages = this.#pages
    const step = frameBytes(this.#layout)
    const behind = pages.findIndex((page) => page.startFrame <= startFrame && startFrame <= page.endFrame)
    const reads = behind < 0 ? 1 : Math.max(1, Math.floor(PAGE_BYTES / step / wanted))
    const frames = Math.min(reads * wanted, this.frames - startFrame)
    const length = frames * step
    const spare = pages.splice(behind < 0 ? MAX_PAGES - 1 : behind, 1)[0]?.view.buffer
    const buffer = spare && spare.byteLength >= length ? spare : new ArrayBuffer(length)
    const count = this.#readSync(
      new Uint8Array(buffer, 0, length),
      this.#layout.dataOffset + startFrame * step,
    )
    if (count < length) throw new Error(`Read ${count} of ${length} bytes.`)
    pages.unshift({ view: new DataView(buffer), startFrame, endFrame: startFrame + frames })
    return pages[0]!
  }
}
