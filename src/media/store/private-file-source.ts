import type { PcmLayout, PrivateFile } from '../pcm-layout.ts'
import type { SampleSource } from '../sample-source.ts'
import { SyncPcmSource } from '../sync-pcm-source.ts'
import { type SyncAccess, syncFileAt } from './file-at.ts'

/**
 * Reads audio in private storage through a synchronous access handle, which in Chromium takes a twentieth of the time
 * that a Blob does. Chromium shares a read-only handle. Firefox and Safari give a file's one handle to whichever worker
 * asks first, so any other reader falls back on the Blob.
 */
export class PrivateFileSource implements SampleSource {
  readonly channels: number
  readonly frames: number
  readonly #opening: Promise<SampleSource>
  #source: SampleSource | undefined
  #access: SyncAccess | undefined

  constructor({ path, blobOffset }: PrivateFile, layout: PcmLayout, fallback: () => SampleSource) {
    this.channels = layout.channels
    this.frames = layout.frames
    this.#opening = syncFileAt(path)
      .then((file) => file.createSyncAccessHandle({ mode: 'read-only' }))
      .then((access) => {
        this.#access = access
        return new SyncPcmSource((into, at) => access.read(into, { at: at - blobOffset }), layout)
      }, fallback)
      .then((source) => (this.#source = source))
  }

  read(channel: number, startFrame: number, into: Float32Array): Promise<void> | undefined {
    return this.#source
      ? this.#source.read(channel, startFrame, into)
      : this.#opening.then((source) => source.read(channel, startFrame, into))
  }

  /** Reads that have been asked for are made first. An open handle would stop the file from being deleted. */
  async close(): Promise<void> {
    await this.#opening
    this.#access?.close()
  }
}
