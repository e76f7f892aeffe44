import type { StoredAudio } from '../pcm-layout.ts'
import type { SampleSource } from '../sample-source.ts'
import { exposeWorkerApi } from '../workers/worker-lifecycle.ts'
import { FeedServer } from './feed-server.ts'
import type { FeedUpdate } from './packet-filler.ts'
import { type ReadDownload, SourceOpener } from './source-opener.ts'

/** Reads audio from disk for the worklet. The worklet asks over a port of its own, so a busy page cannot delay it. */
export class FeedWorker {
  readonly #sources = new Map<string, SampleSource>()
  #server: FeedServer | undefined
  #opener: SourceOpener | undefined

  /** Call this before any other method. */
  connect(
    port: MessagePort,
    onFailure: (src: string, reason: string) => void,
    readDownload: ReadDownload,
  ): void {
    this.#opener = new SourceOpener(readDownload)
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
    for (const [src, audio] of opened) this.#sources.set(src, this.#opener!.open(audio))
    if (update) this.#server!.update(update)
  }
}

exposeWorkerApi(new FeedWorker())
