import { proxy, type Remote, transfer, wrap } from 'comlink'
import type { Plan } from '../../mix/plan/plan.ts'
import type { StoredAudio } from '../pcm-layout.ts'
import { watchWorker } from '../workers/worker-life.ts'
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

  constructor(plan: Plan, audio: ReadonlyMap<string, StoredAudio>, readEarly: ReadEarly, events: FeedEvents) {
    const { port1, port2 } = new MessageChannel()
    this.port = port2
    this.dispose = watchWorker(this.#worker, ({ message }) => events.onCrash(`its disk reader ${message}`))
    void this.#remote.connect(transfer(port1, [port1]), proxy(events.onReadFailure), proxy(readEarly))
    this.configure(plan, audio)
  }

  configure(plan: Plan, audio: ReadonlyMap<string, StoredAudio>): void {
    void this.#remote.configure(plan, audio)
  }
}
