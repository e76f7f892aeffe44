import { readSync } from 'node:fs'
import { type FileHandle, open, stat } from 'node:fs/promises'
import type { ByteSource } from '../../media/byte-source.ts'
import { readError } from '../../media/inspect/file-error.ts'

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'There is no such file.',
  ENOTDIR: 'There is no such file.',
  EACCES: 'Permission to read the file was denied.',
  EMFILE: 'Too many files are open. Raise the limit with `ulimit -n`.',
}

/** A path, or a byte range of a file such as an uncompressed zip entry. */
export type FileLocation = string | { readonly path: string; readonly start: number; readonly size: number }

export interface FileSource extends ByteSource {
  /** Returns how many bytes it read. */
  readSync(into: Uint8Array, at: number): number
  close(): Promise<void>
}

function explain(cause: NodeJS.ErrnoException): never {
  throw new Error(REASONS[cause.code ?? ''] ?? `The file cannot be opened (${cause.code}).`, { cause })
}

async function readRange(file: FileHandle, start: number, end: number): Promise<Uint8Array> {
  const bytes = Buffer.allocUnsafeSlow(Math.max(0, end - start))
  for (let filled = 0; filled < bytes.length; ) {
    const { bytesRead } = await file.read(bytes, filled, bytes.length - filled, start + filled)
    if (bytesRead === 0) throw new Error('The file has become shorter.')
    filled += bytesRead
  }
  return bytes
}

/** Opens a file on disk as a `ByteSource`, with errors in plain words. */
export async function openFileSource(location: FileLocation): Promise<FileSource> {
  const {
    path,
    start: offset,
    size: maxSize,
  } = typeof location === 'string' ? { path: location, start: 0, size: Infinity } : location
  // Checked before opening, because opening a pipe waits for its writer.
  const stats = await stat(path).catch(explain)
  if (!stats.isFile())
    throw new Error(`This is ${stats.isDirectory() ? 'a folder' : 'a pipe or a device'}, not a file.`)
  const file = await open(path).catch(explain)
  const size = Math.max(0, Math.min(maxSize, stats.size - offset))
  return {
    size,
    read: (start, end) =>
      readRange(file, offset + start, offset + Math.min(end, size)).catch((cause) =>
        Promise.reject(readError(cause)),
      ),
    readSync: (into, at) =>
      readSync(file.fd, into, 0, Math.max(0, Math.min(into.length, size - at)), offset + at),
    close: () => file.close(),
  }
}
