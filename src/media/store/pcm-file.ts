import type { AppendBytes } from '../stream/convert.ts'
import { type SyncAccess, type SyncFileHandle, syncFileAt } from './file-at.ts'
import { blobOf, rethrowStorageError, storageFullError } from './storage-failure.ts'

/** A file being written by a worker. */
export interface PcmFile {
  append: AppendBytes
  /** Syncs what was written to disk, so that it survives a power cut. */
  flush(): void
  /** Ends the writing, whether it succeeded or not. */
  close(): void
  toBlob(): Promise<Blob>
}

const OPEN_TRIES = 50
const OPEN_WAIT_MS = 100
/** The errors for a locked file: the standard's, and WebKit's. */
const LOCKED_ERRORS = ['NoModificationAllowedError', 'InvalidStateError']

/** A worker that died keeps its file locked for a moment. */
async function openAccess(handle: SyncFileHandle): Promise<SyncAccess> {
  for (let tries = 1; ; tries++) {
    try {
      return await handle.createSyncAccessHandle()
    } catch (error) {
      if (tries === OPEN_TRIES || !LOCKED_ERRORS.includes((error as Error).name)) throw error
      await new Promise((resolve) => setTimeout(resolve, OPEN_WAIT_MS))
    }
  }
}

async function openOnDisk(path: readonly string[]): Promise<PcmFile> {
  const handle = await syncFileAt(path)
  const access = await openAccess(handle)
  access.truncate(0)
  let size = 0
  const write = (bytes: Uint8Array): number => {
    try {
      return access.write(bytes, { at: size })
    } catch (cause) {
      return rethrowStorageError(cause)
    }
  }
  return {
    append(bytes: Uint8Array): void {
      if (write(bytes) !== bytes.length) throw storageFullError()
      size += bytes.length
    },
    flush: () => access.flush(),
    close: () => access.close(),
    toBlob: () => handle.getFile().catch(rethrowStorageError),
  }
}

/** The browser holds a Blob's bytes outside the page, and may move them to disk. */
function openAsBlobParts(): PcmFile {
  const parts: Blob[] = []
  return {
    async append(bytes: Uint8Array<ArrayBuffer>): Promise<void> {
      parts.push(await blobOf(bytes))
    },
    flush: () => undefined,
    close: () => undefined,
    toBlob: async () => new Blob(parts),
  }
}

/** Opens the file at `path` in the origin-private file system. With no path, it writes to Blobs instead. */
export async function openPcmFile(path: readonly string[] | undefined): Promise<PcmFile> {
  return path ? openOnDisk(path).catch(rethrowStorageError) : openAsBlobParts()
}
