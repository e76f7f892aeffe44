import { proxy, type Remote, transfer, wrap } from 'comlink'
import type { PlanUpdate } from '../../mix/plan/plan.ts'
import type { StoredAudio } from '../pcm-layout.ts'
import { watchWorker } from '../workers/worker-lifecycle.ts'
import type { FeedWorker } from './feed.worker.ts'
import type { ReadDownload } from './source-opener.ts'

export interface FeedEvents {
  onReadFailure(src: string, reason: string): void
  onCrash(reason: string): void
}

/** The page's end of the worker that streams audio to the worklet. */
export class Feed {
  /** For the worklet. */
  readonly port: MessagePort
  readonly #worker = new Worker(new URL('./feed.worker.ts', import.meta.url), { type: 'module' })
  readonly #remote: Remote<FeedWorker> = wrap(this.#worker)
  readonly dispose: () => void
  readonly #audioOf: (src: string) => StoredAudio
  /** What the worker has open. It keeps a file's pages and stream for as long as the file stays the same. */
  readonly #open = new Map<string, StoredAudio>()
  readonly #downloading = new Set<string>()

  constructor(audioOf: (src: string) => StoredAudio, readDownload: ReadDownload, events: FeedEvents) {
    const { port1, port2 } = new MessageChannel()
    this.port = port2
    this.#audioOf = audioOf
    this.dispose = watchWorker(this.#worker, ({ message }) => events.onCrash(`its disk reader ${message}`))
    void this.#remote.connect(transfer(port1, [port1]), proxy(events.onReadFailure), proxy(readDownload))
  }

  /** Whether any file that is open is still being downloaded. */
  get downloading(): boolean {
    return this.#downloading.size > 0
  }

  update({
    openedSources,
    closedSources,
    revision,
    clipRevision,
    channels,
    removed,
    pads,
    master,
  }: PlanUpdate): void {
    for (const src of closedSources) {
      this.#open.delete(src)
      this.#downloading.delete(src)
    }
    const opened = this.#reopen(openedSources)
    // The first update always goes, as the worker answers no request before it.
    if (master || opened.size || channels.length || removed.length || pads)
      void this.#remote.update(opened, closedSources, { revision, clipRevision, channels, removed, pads })
  }

  /** Has the worker read on from another copy of the same audio. */
  reopen(src: string): void {
    if (this.#open.has(src)) void this.#remote.update(this.#reopen([src]), [], undefined)
  }

  /** Returns those of these files that the worker must open anew. */
  #reopen(sources: readonly string[]): Map<string, StoredAudio> {
    const opened = new Map<string, StoredAudio>()
    for (const src of sources) {
      const audio = this.#audioOf(src)
      // The length of a file that is downloading changes in place.
      if (audio.progressiveId || audio !== this.#open.get(src)) opened.set(src, audio)
      if (audio.progressiveId) this.#downloading.add(src)
      else this.#downloading.delete(src)
      this.#open.set(src, audio)
    }
    return opened
  }
}
