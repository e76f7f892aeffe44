import { readError } from './inspect/file-error.ts'
import { SequentialBlobReader } from './sequential-blob-reader.ts'

export interface ByteRange {
  start: number
  end: number
}

/** A file that is read in ranges, never whole. */
export interface ByteSource {
  readonly size: number
  /**
   * True while the file is downloading. Reads then wait for their bytes, so readers should read little at a time and
   * avoid the end of the file.
   */
  readonly downloading?: boolean
  /** Reads from `start` up to `end`, or to the end of the file. It may reuse or detach the buffer `spare`. */
  read(start: number, end: number, spare?: ArrayBuffer): Promise<Uint8Array>
}

export function blobSource(blob: Blob, sequential = false): ByteSource {
  const reader = new SequentialBlobReader(blob, sequential)
  return {
    size: blob.size,
    async read(start: number, end: number, spare?: ArrayBuffer): Promise<Uint8Array> {
      try {
        return await reader.read(start, end, spare)
      } catch (cause) {
        throw readError(cause)
      }
    },
  }
}

/** Reads up to `maxBytes` from the start of a range. The range may be undefined, or run past the end of the file. */
export async function readStart(
  bytes: ByteSource,
  range: ByteRange | undefined,
  maxBytes: number,
): Promise<Uint8Array> {
  const end = range ? Math.min(range.end, range.start + maxBytes, bytes.size) : 0
  return range && range.start < end ? bytes.read(range.start, end) : new Uint8Array()
}

/** A range of a file, as a file of its own. */
export function sliceSource(bytes: ByteSource, { start, end }: ByteRange): ByteSource {
  return {
    size: Math.max(0, Math.min(end, bytes.size) - start),
    downloading: bytes.downloading,
    read: (from, to) => bytes.read(start + from, Math.max(start + from, Math.min(end, start + to))),
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)
}

/** A short signature or chunk name, one character to a byte. */
export function textAt(bytes: Uint8Array, start: number, length: number): string {
  return String.fromCharCode(...bytes.subarray(start, start + length))
}
