import type { ByteSource } from '../byte-source.ts'
import type { Download } from '../download/download.ts'

/** Files in one folder or zip, with all that is under it. */
export const MAX_FILES = 10_000
export const MAX_FOLDER_DEPTH = 32
export const TOO_MANY_FILES = `It holds more than ${MAX_FILES.toLocaleString('en')} files, which is the limit.`
export const TOO_DEEP = `Its folders lie more than ${MAX_FOLDER_DEPTH} deep, which is the limit.`

/** Enough to tell what a file is. */
export const HEAD_BYTES = 4096

/** How a host holds files: as Blobs in a browser, and as places on the disk in Node. */
export interface FileStore<F> {
  bytesOf(file: F): ByteSource
  /** Part of a file, where it lies. */
  slice(file: F, start: number, end: number): F
  /** Makes a temporary file of a stream. */
  writeTemp(stream: ReadableStream<Uint8Array>): Promise<F>
}

export interface ProgressOptions {
  readonly signal?: AbortSignal
  readonly onProgress?: (fraction: number) => void
}

/** A file that was given, or found in a folder or a zip. */
export interface InputFile<F> {
  /** With the folder or zip that it came in: `Song.zip/Drums/kick.wav`. */
  readonly path: string
  /** Its path within that, `Drums/kick.wav`. Absent for a file that was given by itself. */
  readonly innerPath?: string
  /** Where it was fetched from, as that was given. */
  readonly url?: string
  /** Present while it is still being fetched. */
  readonly download?: Download
  readonly size: number
  /** A zip entry's CRC-32. */
  readonly checksum?: number
  head(): Promise<Uint8Array>
  /** Only a compressed zip entry is copied. */
  open(options?: ProgressOptions): Promise<F>
}

export function inputFileOf<F>(store: FileStore<F>, file: F, path: string, innerPath?: string): InputFile<F> {
  const bytes = store.bytesOf(file)
  return { path, innerPath, size: bytes.size, head: () => bytes.read(0, HEAD_BYTES), open: async () => file }
}
