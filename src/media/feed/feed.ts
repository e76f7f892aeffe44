import { proxy, type Remote, transfer, wrap } from 'comlink'
import type { Plan } from '../../mix/plan/plan.ts'
import type { StoredAudio } from '../pcm-layout.ts'
import { watchWorker } from '../workers/worker-lifecycle.ts'
import type { FeedWorker } from './feed.worker.ts'
import type { ReadEarly } from './open-sources.ts'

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
  /** What the worker has open. It keeps a file's pages and stream for as long as the file stays the same. */
  #audio: ReadonlyMap<string, StoredAudio> = new Map()

  constructor(readEarly: ReadEarly, events: FeedEvents) {
    const { port1, port2 } = new MessageChannel()
    this.port = port2
    this.dispose = watchWorker(this.#worker, ({ message }) => events.onCrash(`its disk reader ${message}`))
    void this.#remote.connect(transfer(port1, [port1]), proxy(events.onReadFailure), proxy(readEarly))
  }

  /** With no plan, the last one plays on from these files. */
  configure(audio: ReadonlyMap<string, StoredAudio>, plan?: Plan): void {
    // The length of one that is arriving changes in place.
    const changed = [...audio].filter(([src, each]) => each.progressiveId || each !== this.#audio.get(src))
    const gone = [...this.#audio.keys()].filter((src) => !audio.has(src))
    this.#audio = audio
    void this.#remote.configure(new Map(changed), gone, plan)
  }
}
