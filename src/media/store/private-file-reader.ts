import type { PcmLayout, PrivateFile } from '../pcm-layout.ts'
import { PcmUnpacker } from '../pcm-unpacker.ts'
import type { SampleSource } from '../sample-source.ts'
import { type SyncFile, SyncPcmSource } from '../sync-pcm-source.ts'
import { syncFileAt } from './file-at.ts'

/** Opens audio in private storage through synchronous access handles, which Chromium reads far faster than Blobs. */
export class PrivateFileReader {
  readonly #unpacker = new PcmUnpacker()

  /**
   * Chromium shares a read-only handle. Firefox and Safari give a file's one handle to the first worker that asks, and
   * this then rejects for any other. While the source is open, its file cannot be deleted.
   */
  async open({ path, blobOffset }: PrivateFile, layout: PcmLayout): Promise<SampleSource> {
    const access = await (await syncFileAt(path)).createSyncAccessHandle({ mode: 'read-only' })
    const file: SyncFile = {
      read: (into, at) => access.read(into, { at: at - blobOffset }),
      close: () => access.close(),
    }
    return new SyncPcmSource(file, layout, this.#unpacker)
  }
}
