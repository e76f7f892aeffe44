import {
  type AllocatePacket,
  PACKET_FRAMES,
  PACKET_PLANE_BYTES,
  Packet,
} from '../../../worklets/engine/playback/packet.ts'
import type { ClipPlan, Plan } from '../../mix/plan/plan.ts'
import { NotDownloadedError, type SampleSource } from '../sample-source.ts'

/** Told of a read that failed. If it returns, the clip is silent for that packet. */
export type ReadFailure = (src: string, error: Error) => void

/** All clips are searched once for each such stretch, not for each packet: a long edit may have thousands. */
const STRETCH_FRAMES = 256 * PACKET_FRAMES

function clipsWithin(clips: readonly ClipPlan[], start: number, end: number): ClipPlan[] {
  return clips.filter(({ startFrame, frames }) => startFrame < end && startFrame + frames > start)
}

/** Answers the engine's requests for packets from a plan's files. */
export class PacketFiller {
  readonly #revision: number
  readonly #clips: readonly ClipPlan[]
  readonly #sources: ReadonlyMap<string, SampleSource>
  readonly #onFailure: ReadFailure
  #near: { readonly start: number; readonly clips: readonly ClipPlan[] } | undefined

  constructor(plan: Plan, sources: ReadonlyMap<string, SampleSource>, onFailure: ReadFailure) {
    this.#revision = plan.revision
    this.#clips = plan.channels.flatMap(({ clips }) => clips)
    this.#sources = sources
    this.#onFailure = onFailure
  }

  async fill(request: Packet, allocatePacket?: AllocatePacket): Promise<Packet> {
    const start = request.index * PACKET_FRAMES
    const end = start + PACKET_FRAMES
    const clips = clipsWithin(this.#clipsNear(start), start, end)
    const table = clips.map(({ key, fileChannels }) => ({ key, planeCount: fileChannels.length }))
    const packet = Packet.createResponse(request, this.#revision, table, allocatePacket)
    const { buffer, byteOffset } = packet.bytes

    const reads: { src: string; into: Float32Array; done: Promise<void> }[] = []
    for (let entry = 0; entry < clips.length; entry++) {
      const { src: leftSrc, rightSrc = leftSrc, fileChannels, startFrame, fromFrame, frames } = clips[entry]!
      const first = Math.max(start, startFrame)
      const count = Math.min(end, startFrame + frames) - first
      const position = fromFrame + first - startFrame
      for (let lane = 0; lane < fileChannels.length; lane++) {
        const src = lane ? rightSrc : leftSrc
        const source = this.#sources.get(src)!
        const offset = byteOffset + packet.clipOffset(entry) + lane * PACKET_PLANE_BYTES + (first - start) * 4
        // The shorter side of a pair runs on in silence.
        const held = Math.min(count, source.frames - position)
        if (held < count) new Float32Array(buffer, offset, count).fill(0)
        if (held <= 0) continue
        const into = new Float32Array(buffer, offset, held)
        const done = source.read(fileChannels[lane]!, position, into)
        if (done) reads.push({ src, into, done })
      }
    }
    // A handler on each read would double the promises, of which there are hundreds for a packet.
    await Promise.all(reads.map(({ done }) => done)).catch(() =>
      Promise.all(
        reads.map(({ src, into, done }) =>
          done.catch((error: Error) => {
            into.fill(0)
            if (error instanceof NotDownloadedError) packet.defer()
            else this.#onFailure(src, error)
          }),
        ),
      ),
    )
    return packet
  }

  #clipsNear(frame: number): readonly ClipPlan[] {
    const start = frame - (frame % STRETCH_FRAMES)
    if (this.#near?.start !== start)
      this.#near = { start, clips: clipsWithin(this.#clips, start, start + STRETCH_FRAMES) }
    return this.#near.clips
  }
}

/** Answers the requests on a port in turn, so that the packet that is needed soonest is not slowed by the rest. */
export function servePackets(port: MessagePort, filler: () => PacketFiller): void {
  let queue = Promise.resolve()
  port.onmessage = ({ data }: MessageEvent<ArrayBuffer>): void => {
    queue = queue.then(async () => {
      const { buffer } = await filler().fill(new Packet(data))
      port.postMessage(buffer, [buffer])
    })
  }
}
