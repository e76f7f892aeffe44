import type { PadSample } from '../../../worklets/engine/live/pad-player.ts'
import type { PadPlan } from '../../mix/plan/plan.ts'
import { trackShape } from '../../mix/plan/source-shape.ts'
import type { SampleSource } from '../sample-source.ts'
import type { FeedUpdate, ReadFailure } from './packet-filler.ts'

/** Reads each pad's sample whole, once for as long as the plans need it, and hands it to the engine. */
export class PadSender {
  readonly #port: MessagePort
  readonly #sources: ReadonlyMap<string, SampleSource>
  readonly #onFailure: ReadFailure
  #pads: readonly PadPlan[] = []
  #sent = new Set<number>()
  #queue = Promise.resolve()

  constructor(port: MessagePort, sources: ReadonlyMap<string, SampleSource>, onFailure: ReadFailure) {
    this.#sources = sources
    this.#port = port
    this.#onFailure = onFailure
  }

  /** A sample that could not be read is tried again with each update. */
  update({ pads = this.#pads, revision }: FeedUpdate): void {
    this.#pads = pads
    const wanted = new Map(pads.map(({ sampleKey, src }) => [sampleKey, src]))
    for (const [key, src] of wanted) {
      if (this.#sent.has(key)) continue
      const source = this.#sources.get(src)!
      this.#queue = this.#queue
        .then(() => this.#send(key, revision, source))
        .catch((error: Error) => {
          if (this.#sent.delete(key)) this.#onFailure(src, error)
        })
    }
    this.#sent = new Set(wanted.keys())
  }

  async #send(key: number, revision: number, source: SampleSource): Promise<void> {
    // The main track's channels come first.
    const { channels, frames } = trackShape(source)
    const planes = Array.from({ length: channels }, () => new Float32Array(frames))
    await Promise.all(planes.map((plane, channel) => source.read(channel, 0, plane)))
    const sample: PadSample = { key, revision, planes }
    this.#port.postMessage(
      sample,
      planes.map(({ buffer }) => buffer),
    )
  }
}
