import type { StoredAudio } from '../pcm-layout.ts'
import type { SampleSource } from '../sample-source.ts'
import { exposeWorkerApi } from '../workers/worker-lifecycle.ts'
import { FeedServer } from './feed-server.ts'
import { openSources, type ReadDownload } from './open-sources.ts'
import type { FeedUpdate } from './packet-filler.ts'

/** Reads audio from disk for the worklet. The worklet asks over a port of its own, so a busy page cannot delay it. */
export class FeedWorker {
  readonly #sources = new Map<string, SampleSource>()
  #server: FeedServer | undefined
  #readDownload: ReadDownload | undefined

  /** Call this before any other method. */
  connect(
    port: MessagePort,
    onFailure: (src: string, reason: string) => void,
    readDownload: ReadDownload,
  ): void {
    this.#readDownload = readDownload
    this.#server = new FeedServer(port, this.#sources, onFailure)
  }

  update(
    opened: ReadonlyMap<string, StoredAudio>,
    closed: readonly string[],
    update: FeedUpdate | undefined,
  ): void {
    for (const src of [...closed, ...opened.keys()]) {
      void this.#sources.get(src)?.close?.()
      this.#sources.delete(src)
    }
    for (const [src, source] of openSources(opened, this.#readDownload)) this.#sources.set(src, source)
    if (update) this.#server!.update(update)
  }
}

exposeWorkerApi(new FeedWorker())
