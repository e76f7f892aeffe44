// Copies files into the origin-private file system, and compares them, off the main thread.

import { blobSource } from '../byte-source.ts'
import { exposeWorkerApi } from '../workers/worker-lifecycle.ts'
import { openPcmFile } from './pcm-file.ts'

const PART_BYTES = 4 * 2 ** 20

type OnProgress = (fraction: number) => void

/** Returns a function that reads a file from start to end in parts. Each part is valid until the next is read. */
function sequentialReader(blob: Blob): (at: number) => Promise<Uint8Array<ArrayBuffer>> {
  const source = blobSource(blob, true)
  let part: Uint8Array<ArrayBuffer> | undefined
  return async (at) => {
    part = (await source.read(at, at + PART_BYTES, part?.buffer)) as Uint8Array<ArrayBuffer>
    return part
  }
}

const api = {
  /** Resolves when all of it is on the disk. */
  async copy(blob: Blob, path: readonly string[], onProgress: OnProgress): Promise<void> {
    const next = sequentialReader(blob)
    const file = await openPcmFile(path)
    try {
      for (let at = 0; at < blob.size; at += PART_BYTES) {
        onProgress(at / blob.size)
        await file.append(await next(at))
      }
      file.flush()
    } finally {
      file.close()
    }
  },

  async equal(one: Blob, other: Blob, onProgress: OnProgress): Promise<boolean> {
    if (one.size !== other.size) return false
    const readers = [one, other].map(sequentialReader)
    for (let at = 0; at < one.size; at += PART_BYTES) {
      onProgress(at / one.size)
      const [a, b] = await Promise.all(readers.map((next) => next(at)))
      // `indexedDB.cmp` is the only native comparison of byte arrays.
      if (indexedDB.cmp(a, b) !== 0) return false
    }
    return true
  },
}

export type CopyWorker = typeof api

exposeWorkerApi(api)
