import { LANE_BYTES, PACKET_FRAMES, Packet } from '../../../worklets/engine/packet.ts'
import type { ClipPlan, Plan } from '../../mix/plan.ts'
import type { SampleSource } from '../sample-source.ts'

/** Told of a read that failed. If it returns, the clip is silent for that packet. */
export type ReadFailure = (src: string, error: Error) => void

/** Answers the engine's requests for packets from a plan's files. */
export class PacketFiller {
  readonly #revision: number
  readonly #clips: readonly ClipPlan[]
  readonly #sources: ReadonlyMap<string, SampleSource>
  readonly #onFailure: ReadFailure

  constructor(plan: Plan, sources: ReadonlyMap<string, SampleSource>, onFailure: ReadFailure) {
    this.#revision = plan.revision
    this.#clips = plan.channels.flatMap(({ clips }) => clips)
    this.#sources = sources
    this.#onFailure = onFailure
  }

  async fill(buffer: ArrayBuffer): Promise<ArrayBuffer> {
    const request = new Packet(buffer)
    const start = request.index * PACKET_FRAMES
    const end = start + PACKET_FRAMES
    const clips = this.#clips.filter(
      ({ startFrame, frames }) => startFrame < end && startFrame + frames > start,
    )
    const table = clips.map(({ key, fileChannels }) => ({ key, lanes: fileChannels.length }))
    const packet = Packet.answer(request, this.#revision, table)

    const reads: Promise<void>[] = []
    for (const [entry, { src, fileChannels, startFrame, fromFrame, frames }] of clips.entries()) {
      const source = this.#sources.get(src)!
      const first = Math.max(start, startFrame)
      const count = Math.min(end, startFrame + frames) - first
      for (const [lane, channel] of fileChannels.entries()) {
        const offset = packet.clipOffset(entry) + lane * LANE_BYTES + (first - start) * 4
        const into = new Float32Array(packet.buffer, offset, count)
        const read = source.read(channel, fromFrame + first - startFrame, into).catch((error: Error) => {
          into.fill(0)
          this.#onFailure(src, error)
        })
        reads.push(read)
      }
    }
    await Promise.all(reads)
    return packet.buffer
  }
}

/** Answers the requests on a port in turn, so that the packet that is needed soonest is not slowed by the rest. */
export function servePackets(port: MessagePort, filler: () => PacketFiller): void {
  let queue = Promise.resolve()
  port.onmessage = ({ data }: MessageEvent<ArrayBuffer>): void => {
    queue = queue.then(async () => {
      const filled = await filler().fill(data)
      port.postMessage(filled, [filled])
    })
  }
}
