import type { Plan } from '../../mix/plan/plan.ts'
import type { StoredAudio } from '../pcm-layout.ts'
import { NotDownloadedError, type SampleSource } from '../sample-source.ts'
import { exposeWorkerApi } from '../workers/worker-lifecycle.ts'
import { openSources, type ReadEarly } from './open-sources.ts'
import { PacketFiller, servePackets } from './packet-filler.ts'
import { PadSender } from './pad-sender.ts'

/** Reads audio from disk for the worklet, which asks over a port of its own: the page is not in the way. */
export class FeedWorker {
  readonly #sources = new Map<string, SampleSource>()
  #filler: PacketFiller | undefined
  #port: MessagePort | undefined
  #pads: PadSender | undefined
  #readEarly: ReadEarly | undefined
  #onFailure: (src: string, reason: string) => void = () => {}

  /** Comes first. */
  connect(port: MessagePort, onFailure: (src: string, reason: string) => void, readEarly: ReadEarly): void {
    this.#readEarly = readEarly
    this.#onFailure = onFailure
    this.#port = port
    this.#pads = new PadSender(
      port,
      (src, error) => error instanceof NotDownloadedError || onFailure(src, error.message),
    )
  }

  configure(
    changed: ReadonlyMap<string, StoredAudio>,
    gone: readonly string[],
    plan: Plan | undefined,
  ): void {
    const sources = this.#sources
    for (const src of gone) sources.delete(src)
    for (const [src, source] of openSources(changed, this.#readEarly)) sources.set(src, source)
    if (!plan) return
    const told = new Set<string>()
    const filler = new PacketFiller(plan, sources, (src, error) => {
      // The files of an earlier plan may well be gone.
      if (filler === this.#filler && !told.has(src)) this.#onFailure(src, error.message)
      told.add(src)
    })
    if (!this.#filler) servePackets(this.#port!, () => this.#filler!)
    this.#filler = filler
    this.#pads!.configure(plan, new Map(sources))
  }
}

exposeWorkerApi(new FeedWorker())
