import { expose } from 'comlink'
import type { Plan } from '../../mix/plan.ts'
import type { StoredAudio } from '../pcm-layout.ts'
import { openSources } from './open-sources.ts'
import { PacketFiller, servePackets } from './packet-filler.ts'

/** Reads audio from disk for the worklet, which asks over a port of its own: the page is not in the way. */
export class FeedWorker {
  #filler: PacketFiller | undefined
  #onFailure: (src: string, reason: string) => void = () => {}

  /** Comes after the first `configure`. */
  connect(port: MessagePort, onFailure: (src: string, reason: string) => void): void {
    this.#onFailure = onFailure
    servePackets(port, () => this.#filler!)
  }

  configure(plan: Plan, audio: ReadonlyMap<string, StoredAudio>): void {
    const told = new Set<string>()
    const filler = new PacketFiller(plan, openSources(audio), (src, error) => {
      // The files of an earlier plan may well be gone.
      if (filler === this.#filler && !told.has(src)) this.#onFailure(src, error.message)
      told.add(src)
    })
    this.#filler = filler
  }
}

expose(new FeedWorker())
