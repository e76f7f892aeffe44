import { ERR_SPLIT_ZIP_FILE, type FileEntry, Reader, ZipReader } from '@zip.js/zip.js/lib/zip-core.js'
import { partsOf } from '../../mix/paths.ts'
import { quote } from '../../mix/text/text-error.ts'
import { type ByteSource, textAt, viewOf } from '../byte-source.ts'
import { FileError } from '../inspect/file-error.ts'
import {
  type FileStore,
  HEAD_BYTES,
  type InputFile,
  MAX_FILES,
  MAX_FOLDER_DEPTH,
  type ProgressOptions,
  TOO_DEEP,
  TOO_MANY_FILES,
} from './input-file.ts'
import { guessNameDecoder } from './zip-names.ts'

const STORED = 0
const DEFLATED = 8
const LOCAL_HEADER_BYTES = 30
const MAX_DIRECTORY_BYTES = 16 * 2 ** 20
/** Deflate shrinks silence a thousandfold, so a small read bounds the memory that one inflated chunk takes. */
const CHUNK_BYTES = 64 * 1024
const DAMAGED = 'Its data in the zip is damaged.'

/** zip.js shifts offsets to allow for missing or prepended bytes, so those of a damaged zip can be negative. */
function isInside({ size }: ByteSource, offset: number): boolean {
  return offset >= 0 && offset <= size
}

/** Lets zip.js read a `ByteSource`, and refuses an oversized central directory. */
class RangeReader extends Reader<ByteSource> {
  readonly #bytes: ByteSource

  constructor(bytes: ByteSource) {
    super(bytes)
    this.#bytes = bytes
    this.size = bytes.size
  }

  override async readUint8Array(start: number, length: number): Promise<Uint8Array> {
    if (!isInside(this.#bytes, start)) throw new RangeError('An offset is outside the zip.')
    if (Math.min(length, this.size - start) > MAX_DIRECTORY_BYTES) throw new FileError(TOO_MANY_FILES)
    return this.#bytes.read(start, Math.min(this.size, start + length))
  }
}

async function listEntries(bytes: ByteSource): Promise<FileEntry[]> {
  // `pathsOf` validates the names instead, with a clearer error message.
  const zip = new ZipReader(new RangeReader(bytes), { filenameValidation: 'tolerant' })
  const entries: FileEntry[] = []
  try {
    for await (const entry of zip.getEntriesGenerator()) {
      if (!entry.directory && !entry.symlink && !entry.filename.endsWith('\\')) entries.push(entry)
      if (entries.length > MAX_FILES) throw new FileError(TOO_MANY_FILES)
    }
  } catch (cause) {
    if (cause instanceof FileError) throw cause
    const split = (cause as Error).message === ERR_SPLIT_ZIP_FILE
    throw new Error(
      split ? 'It is one part of a split zip. Unpack it first.' : 'The zip is damaged or cut off.',
      { cause },
    )
  }
  return entries
}

async function dataStart(bytes: ByteSource, entry: FileEntry): Promise<number> {
  const { offset, compressedSize, compressionMethod } = entry
  if (entry.encrypted) throw new Error('It needs a password. Unpack the zip first.')
  if (compressionMethod !== STORED && compressionMethod !== DEFLATED)
    throw new Error(
      `It is compressed by a method other than Deflate (${compressionMethod}). Unpack the zip first.`,
    )
  if (!isInside(bytes, offset)) throw new Error(DAMAGED)
  const header = await bytes.read(offset, offset + LOCAL_HEADER_BYTES)
  if (header.length < LOCAL_HEADER_BYTES || textAt(header, 0, 4) !== 'PK\x03\x04') throw new Error(DAMAGED)
  const start =
    offset + header.length + viewOf(header).getUint16(26, true) + viewOf(header).getUint16(28, true)
  const twoSizes = compressionMethod === STORED && compressedSize !== entry.uncompressedSize
  if (twoSizes || start + compressedSize > bytes.size) throw new Error(DAMAGED)
  return start
}

/** Inflates an entry. It is wrapped as gzip (RFC 1952), so that DecompressionStream checks the CRC and the length. */
function inflate(
  bytes: ByteSource,
  start: number,
  entry: FileEntry,
  { signal, onProgress }: ProgressOptions,
  chunkBytes = CHUNK_BYTES,
): ReadableStream<Uint8Array> {
  const end = start + entry.compressedSize
  let position = start
  const framed = new ReadableStream({
    start: (out) => out.enqueue(Uint8Array.of(0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0)),
    async pull(out): Promise<void> {
      if (position < end) {
        const chunk = await bytes.read(position, Math.min(end, position + chunkBytes))
        position += chunk.length
        return out.enqueue(chunk)
      }
      out.enqueue(new Uint8Array(Uint32Array.of(entry.signature!, entry.uncompressedSize).buffer))
      out.close()
    },
  })
  const reader = framed.pipeThrough<Uint8Array>(new DecompressionStream('gzip')).getReader()
  let done = 0
  return new ReadableStream({
    async pull(out): Promise<void> {
      const { value } = await reader.read().catch((cause) => {
        throw cause instanceof FileError ? cause : new Error(DAMAGED, { cause })
      })
      if (!value) return out.close()
      done += value.length
      // The size limits were checked against the entry's stated size, so it must not inflate to more.
      if (done > entry.uncompressedSize || signal?.aborted) {
        await reader.cancel()
        throw signal?.reason ?? new Error(DAMAGED)
      }
      onProgress?.(done / entry.uncompressedSize)
      out.enqueue(value)
    },
    cancel: () => reader.cancel(),
  })
}

async function headOf(bytes: ByteSource, entry: FileEntry): Promise<Uint8Array> {
  const start = await dataStart(bytes, entry)
  if (entry.compressionMethod === STORED)
    return bytes.read(start, start + Math.min(HEAD_BYTES, entry.compressedSize))
  const reader = inflate(bytes, start, entry, {}, HEAD_BYTES).getReader()
  const { value = new Uint8Array() } = await reader.read()
  await reader.cancel().catch(() => {})
  return value.slice(0, HEAD_BYTES)
}

function pathsOf(entries: readonly FileEntry[]): string[] {
  const isLegacy = (entry: FileEntry): boolean => !entry.filenameUTF8 && !entry.extraFieldUnicodePath?.valid
  const decoder = guessNameDecoder(entries.filter(isLegacy).map(({ rawFilename }) => rawFilename))
  return entries.map((entry) => {
    const name = decoder && isLegacy(entry) ? decoder.decode(entry.rawFilename) : entry.filename
    const parts = partsOf(name)
    if (parts[0] === '..' || /^([\\/]|[a-z]:[\\/])/i.test(name))
      throw new Error(
        `Its entry ${quote(name)} has a path that leads outside the zip, so the zip is refused.`,
      )
    if (parts.length - 1 > MAX_FOLDER_DEPTH) throw new Error(TOO_DEEP)
    return parts.join('/')
  })
}

/** Lists a zip's files, reading only its central directory. An entry's name is never used as a path to write to. */
export async function readZip<F>(store: FileStore<F>, zip: F, zipPath: string): Promise<InputFile<F>[]> {
  const bytes = store.bytesOf(zip)
  const entries = await listEntries(bytes)
  return pathsOf(entries).map((innerPath, index) => {
    const entry = entries[index]!
    return {
      path: `${zipPath}/${innerPath}`,
      innerPath,
      size: entry.uncompressedSize,
      checksum: entry.signature,
      head: () => headOf(bytes, entry),
      async open(options: ProgressOptions = {}): Promise<F> {
        const start = await dataStart(bytes, entry)
        return entry.compressionMethod === STORED
          ? store.slice(zip, start, start + entry.compressedSize)
          : store.writeTemp(inflate(bytes, start, entry, options))
      },
    }
  })
}
