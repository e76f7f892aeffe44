import type { MediaLibrary } from '../../media/media-library.ts'
import { blobOf } from '../../media/store/storage-failure.ts'

/** Where one of an export's files is written. */
export interface Sink {
  readonly writer: WritableStreamDefaultWriter<Uint8Array>
  /** Closes the writer. Returns the file, or undefined if it was streamed to the caller's WritableStream. */
  finish(): Promise<Blob | undefined>
  /** Aborts the writer if it is still open, and deletes any temporary file. */
  discard(reason?: unknown): Promise<void>
}

export function sinkInto(
  writable: WritableStream<Uint8Array>,
  read?: () => Promise<Blob>,
  remove?: () => Promise<void>,
): Sink {
  const writer = writable.getWriter()
  return {
    writer,
    finish: () => writer.close().then(() => read?.()),
    async discard(reason?: unknown): Promise<void> {
      await writer.abort(reason).catch(() => {})
      await remove?.()
    },
  }
}

/**
 * Writes to a temporary file if the library can create one. Otherwise it collects Blobs, which the browser may page to
 * disk.
 */
export async function createSink(library: MediaLibrary | undefined, type: string): Promise<Sink> {
  const file = await library?.createTempFile().catch(() => undefined)
  if (file && 'createWritable' in file.handle) {
    const { handle, remove } = file
    const writable = await handle.createWritable().catch(async (error: unknown) => {
      await remove()
      throw error
    })
    return sinkInto(writable, async () => new Blob([await handle.getFile()], { type }), remove)
  }
  await file?.remove()
  const parts: Blob[] = []
  const write = async (bytes: Uint8Array): Promise<void> => {
    parts.push(await blobOf(bytes as Uint8Array<ArrayBuffer>))
  }
  return sinkInto(new WritableStream({ write }), async () => new Blob(parts.splice(0), { type }))
}
