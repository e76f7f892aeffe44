import { proxy, type Remote, transfer, wrap } from 'comlink'
import type { Plan } from '../../mix/plan.ts'
import type { StoredAudio } from '../pcm-layout.ts'
import type { FeedWorker } from './feed.worker.ts'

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

  constructor(plan: Plan, audio: ReadonlyMap<string, StoredAudio>, events: FeedEvents) {
    const { port1, port2 } = new MessageChannel()
    this.port = port2
    this.#worker.onerror = (event): void => events.onCrash(event.message || 'its code did not load')
    void this.#remote.connect(transfer(port1, [port1]), proxy(events.onReadFailure))
    this.configure(plan, audio)
  }

  configure(plan: Plan, audio: ReadonlyMap<string, StoredAudio>): void {
    void this.#remote.configure(plan, audio)
  }

  dispose(): void {
    this.#worker.terminate()
  }
}
