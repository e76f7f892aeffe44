import { readError } from './inspect/file-error.ts'
import { frameBytes, type PcmLayout } from './pcm-layout.ts'
import { type PcmUnpacker, UNPACK_FRAMES } from './pcm-unpacker.ts'
import { rangeError, type SampleSource } from './sample-source.ts'

/** An open file that is read without waiting. */
export interface SyncFile {
  /** Returns how many bytes it read. */
  read(into: Uint8Array, at: number): number
  close(): void | Promise<void>
}

/** Reads of this size cost a third as much for each byte as reads of one packet. */
const PAGE_BYTES = 64 * 1024
/** The number of places in one file that can play at once, each from a page of its own. */
const MAX_PAGES = 64

interface Page {
  /** In the unpacker's heap. */
  readonly address: number
  startFrame: number
  endFrame: number
  usedAtRead: number
}

/** Reads samples from a PCM file that can be read synchronously, so it needs no read-ahead and makes no promises. */
export class SyncPcmSource implements SampleSource {
  readonly channels: number
  readonly frames: number
  readonly tracks: PcmLayout['tracks']
  readonly #file: SyncFile
  readonly #layout: PcmLayout
  readonly #unpacker: PcmUnpacker
  readonly #frameBytes: number
  readonly #pageFrames: number
  /** With room for the kernels to read past the end. */
  readonly #pageBytes: number
  readonly #pages: Page[] = []
  #reads = 0

  constructor(file: SyncFile, layout: PcmLayout, unpacker: PcmUnpacker) {
    this.channels = layout.channels
    this.frames = layout.frames
    this.tracks = layout.tracks
    this.#file = file
    this.#layout = layout
    this.#unpacker = unpacker
    this.#frameBytes = frameBytes(layout)
    this.#pageFrames = UNPACK_FRAMES * Math.max(1, Math.floor(PAGE_BYTES / this.#frameBytes / UNPACK_FRAMES))
    this.#pageBytes = (this.#pageFrames + 8) * this.#frameBytes
  }

  read(channel: number, startFrame: number, into: Float32Array): Promise<void> | undefined {
    const error = rangeError(this, channel, startFrame, into.length)
    if (error) return Promise.reject(error)
    try {
      for (let done = 0; done < into.length; done += UNPACK_FRAMES) {
        const part = into.length > UNPACK_FRAMES ? into.subarray(done, done + UNPACK_FRAMES) : into
        const frame = startFrame + done
        const page = this.#find(frame, frame + part.length) ?? this.#fill(frame, part.length)
        page.usedAtRead = ++this.#reads
        const address = page.address + (frame - page.startFrame) * this.#frameBytes
        this.#unpacker.unpack(address, this.#layout, channel, part)
      }
      return undefined
    } catch (cause) {
      return Promise.reject(readError(cause))
    }
  }

  async close(): Promise<void> {
    for (const { address } of this.#pages.splice(0)) this.#unpacker.heap.free(address, this.#pageBytes)
    await this.#file.close()
  }

  #find(startFrame: number, endFrame: number): Page | undefined {
    for (const page of this.#pages)
      if (page.startFrame <= startFrame && endFrame <= page.endFrame) return page
    return undefined
  }

  /** After a seek it reads only what is asked for. A read that carries on from a page refills that page, in full. */
  #fill(startFrame: number, wanted: number): Page {
    const behind = this.#find(startFrame, startFrame)
    const page = behind ?? this.#sparePage()
    const frames = Math.min(behind ? this.#pageFrames : wanted, this.frames - startFrame)
    const bytes = this.#unpacker.heap.bytes.subarray(page.address, page.address + frames * this.#frameBytes)
    // If the read fails, the page holds nothing.
    page.endFrame = -1
    const count = this.#file.read(bytes, this.#layout.dataOffset + startFrame * this.#frameBytes)
    if (count < bytes.length) throw new Error(`Read ${count} of ${bytes.length} bytes.`)
    page.startFrame = startFrame
    page.endFrame = startFrame + frames
    return page
  }

  /** Pages that are playing are read in turn, so one that has missed two turns has been left behind by a seek. */
  #sparePage(): Page {
    const pages = this.#pages
    const [oldest] = pages.sort((one, other) => one.usedAtRead - other.usedAtRead)
    const twoTurns = 2 * pages.length * this.channels
    if (oldest && (this.#reads - oldest.usedAtRead > twoTurns || pages.length === MAX_PAGES)) return oldest
    const address = this.#unpacker.heap.allocate(this.#pageBytes)
    pages.push({ address, startFrame: 0, endFrame: -1, usedAtRead: 0 })
    return pages.at(-1)!
  }
}
