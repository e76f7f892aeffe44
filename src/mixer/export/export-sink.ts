import type { MediaLibrary } from '../../media/media-library.ts'
import { blobOf } from '../../media/store/storage-failure.ts'

/** Where one of an export's files is written. */
export interface Sink {
  readonly writer: WritableStreamDefaultWriter<Uint8Array>
  /** Closes it, and gives the file unless that went to the caller's writable. */
  finish(): Promise<Blob | undefined>
  /** Aborts it if it is still open, and removes what it kept. */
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

/** A temporary file where there is a library that has them; otherwise parts that the browser may page out. */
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
