import type { ByteSource } from '../byte-source.ts'
import type { Download } from '../download/download.ts'

/** The most files in one folder or zip, including its subfolders. */
export const MAX_FILES = 10_000
export const MAX_FOLDER_DEPTH = 32
export const TOO_MANY_FILES = `It holds more than ${MAX_FILES.toLocaleString('en')} files, which is the limit.`
export const TOO_DEEP = `Its folders are nested more than ${MAX_FOLDER_DEPTH} deep, which is the limit.`

/** Enough of a file's start to identify its type. */
export const HEAD_BYTES = 4096

/** Abstracts the platform's files: Blobs in a browser, and ranges of files on disk in Node. */
export interface FileStore<F> {
  bytesOf(file: F): ByteSource
  /** A byte range of a file, without copying. */
  slice(file: F, start: number, end: number): F
  /** Writes a stream to a temporary file. */
  writeTemp(stream: ReadableStream<Uint8Array>): Promise<F>
}

export interface ProgressOptions {
  readonly signal?: AbortSignal
  readonly onProgress?: (fraction: number) => void
}

/** A file to import, given directly or found in a folder or a zip. */
export interface InputFile<F> {
  /** The path including the enclosing folder or zip: `Song.zip/Drums/kick.wav`. */
  readonly path: string
  /** The path inside that folder or zip: `Drums/kick.wav`. Absent for a file that was given by itself. */
  readonly innerPath?: string
  /** The URL that it was fetched from, exactly as given. */
  readonly url?: string
  /** Present while it is still being fetched. */
  readonly download?: Download
  readonly size: number
  /** A zip entry's CRC-32. */
  readonly checksum?: number
  head(): Promise<Uint8Array>
  /** Gets the file itself. Only a compressed zip entry needs copying. */
  open(options?: ProgressOptions): Promise<F>
}

export function inputFileOf<F>(store: FileStore<F>, file: F, path: string, innerPath?: string): InputFile<F> {
  const bytes = store.bytesOf(file)
  return { path, innerPath, size: bytes.size, head: () => bytes.read(0, HEAD_BYTES), open: async () => file }
}
