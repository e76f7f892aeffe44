import { Packet } from '../../../worklets/engine/playback/packet.ts'
import { NotDownloadedError, type SampleSource } from '../sample-source.ts'
import { type FeedUpdate, PacketFiller } from './packet-filler.ts'
import { PadSender } from './pad-sender.ts'

/** Supplies a real-time engine over a port: the packets that it asks for, and the samples of the pads. */
export class FeedServer {
  readonly #port: MessagePort
  readonly #filler: PacketFiller
  readonly #pads: PadSender
  /** The files whose failure has been reported since the last update. */
  readonly #reported = new Set<string>()
  #queue = Promise.resolve()

  /** `sources` may change, but must hold all the files that the latest update plays. */
  constructor(
    port: MessagePort,
    sources: ReadonlyMap<string, SampleSource>,
    onFailure: (src: string, reason: string) => void,
  ) {
    const report = (src: string, error: Error): void => {
      if (error instanceof NotDownloadedError || this.#reported.has(src)) return
      this.#reported.add(src)
      onFailure(src, error.message)
    }
    this.#filler = new PacketFiller(sources, report)
    this.#pads = new PadSender(port, sources, report)
    this.#port = port
  }

  update(update: FeedUpdate): void {
    this.#reported.clear()
    this.#filler.update(update)
    this.#pads.update(update)
    // Requests that came before the first update wait in the port until now.
    this.#port.onmessage ??= ({ data }: MessageEvent<ArrayBuffer>): void => this.#answer(data)
  }

  /** Requests are answered in turn, so that the packet that is needed soonest is not slowed by the rest. */
  #answer(request: ArrayBuffer): void {
    this.#queue = this.#queue.then(async () => {
      const { buffer } = await this.#filler.fill(new Packet(request))
      this.#port.postMessage(buffer, [buffer])
    })
  }
}
