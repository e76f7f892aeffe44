import { blobSource } from '../byte-source.ts'
import type { TempFile, TempFolder } from '../store/temp-folder.ts'

/**
 * A file in the origin-private file system cannot be read while it is being written, so each segment is a separate
 * file.
 */
const SEGMENT_BYTES = 2 * 1024 * 1024

/** Temporary storage that can be read while it is being appended to. Only the last segment is held in memory. */
export class GrowingFile {
  size = 0
  /** Nothing more will be appended. */
  ended = false
  readonly #folder: TempFolder
  readonly #segments: Blob[] = []
  readonly #files: TempFile[] = []
  readonly #waiting = new Set<() => void>()
  #tail: Uint8Array<ArrayBuffer> | undefined
  #writing: Promise<unknown> = Promise.resolve()

  constructor(folder: TempFolder) {
    this.#folder = folder
  }

  /** Calls must not overlap. If storage fails, the file ends early and playback waits for the complete download. */
  async append(bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length && !this.ended; ) {
      const offset = this.size % SEGMENT_BYTES
      const part = bytes.subarray(done, done + SEGMENT_BYTES - offset)
      this.#tail ??= new Uint8Array(SEGMENT_BYTES)
      this.#tail.set(part, offset)
      this.size += part.length
      done += part.length
      for (const check of this.#waiting) check()
      if (this.size % SEGMENT_BYTES) continue
      this.#writing = this.#store(this.#tail).catch(() => this.end())
      await this.#writing
    }
  }

  end(): void {
    this.ended = true
    for (const check of this.#waiting) check()
  }

  /** Resolves when the file reaches `size`, when it ends, or after `timeoutMs`. */
  waitForSize(size: number, timeoutMs?: number): Promise<void> {
    return new Promise((resolve) => {
      const settle = (): void => {
        clearTimeout(timer)
        this.#waiting.delete(check)
        resolve()
      }
      const check = (): void => void ((this.ended || this.size >= size) && settle())
      const timer = timeoutMs === undefined ? undefined : setTimeout(settle, timeoutMs)
      this.#waiting.add(check)
      check()
    })
  }

  /** Returns as much of the range as has been appended. */
  async read(start: number, end: number): Promise<Uint8Array> {
    const last = Math.min(end, this.size)
    const bytes = new Uint8Array(Math.max(0, last - start))
    const reads: Promise<void>[] = []
    for (let at = start; at < last; ) {
      const [from, into] = [at % SEGMENT_BYTES, at - start]
      const to = Math.min(SEGMENT_BYTES, from + last - at)
      const segment = this.#segments[Math.floor(at / SEGMENT_BYTES)]
      const read = segment && blobSource(segment).read(from, to)
      if (read) reads.push(read.then((part) => bytes.set(part, into)))
      else bytes.set(this.#tail!.subarray(from, to), into)
      at += to - from
    }
    await Promise.all(reads)
    return bytes
  }

  async remove(): Promise<void> {
    this.size = 0
    this.#tail = undefined
    this.end()
    await this.#writing
    this.#segments.length = 0
    await Promise.all(this.#files.splice(0).map((file) => file.remove()))
  }

  async #store(bytes: Uint8Array<ArrayBuffer>): Promise<void> {
    const file = await this.#folder.createFile()
    if (file) this.#files.push(file)
    // Safari before 26 writes files only in workers.
    if (!file?.handle.createWritable) return void this.#segments.push(new Blob([bytes]))
    const writable = await file.handle.createWritable()
    await writable.write(bytes)
    await writable.close()
    this.#segments.push(await file.handle.getFile())
  }
}
