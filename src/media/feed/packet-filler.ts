import {
  type AllocatePacket,
  PACKET_FRAMES,
  PACKET_PLANE_BYTES,
  Packet,
} from '../../../worklets/engine/playback/packet.ts'
import { idIn } from '../../mix/parameters/builders.ts'
import type { ClipPlan, PlanUpdate } from '../../mix/plan/plan.ts'
import { NotDownloadedError, type SampleSource } from '../sample-source.ts'

/** The parts of a plan update that say which audio to read. */
export type FeedUpdate = Pick<PlanUpdate, 'revision' | 'clipRevision' | 'channels' | 'removed' | 'pads'>

/** Told of a read that failed. If it returns, the clip is silent for that packet. */
export type ReadFailure = (src: string, error: Error) => void

/** All clips are searched once for each such stretch, not for each packet: a long edit may have thousands. */
const STRETCH_FRAMES = 256 * PACKET_FRAMES

function clipsWithin(clips: readonly ClipPlan[], start: number, end: number): ClipPlan[] {
  return clips.filter(({ startFrame, frames }) => startFrame < end && startFrame + frames > start)
}

/** Answers the engine's requests for packets from a plan's files. */
export class PacketFiller {
  readonly #sources: ReadonlyMap<string, SampleSource>
  readonly #onFailure: ReadFailure
  /** By the id of their channel. */
  readonly #clips = new Map<string, readonly ClipPlan[]>()
  #revision = 0
  #near: { readonly start: number; readonly clips: readonly ClipPlan[] } | undefined

  constructor(sources: ReadonlyMap<string, SampleSource>, onFailure: ReadFailure) {
    this.#sources = sources
    this.#onFailure = onFailure
  }

  update({ clipRevision, channels, removed }: FeedUpdate): void {
    this.#revision = clipRevision
    for (const owner of removed) this.#clips.delete(idIn('ch', owner) ?? '')
    for (const { id, clips } of channels) this.#clips.set(id, clips)
    this.#near = undefined
  }

  async fill(request: Packet, allocatePacket?: AllocatePacket): Promise<Packet> {
    const start = request.index * PACKET_FRAMES
    const end = start + PACKET_FRAMES
    const all = clipsWithin(this.#clipsNear(start), start, end)
    const added = request.baseRevision ? all.filter(({ addedIn }) => addedIn > request.baseRevision) : all
    // If most of the clips are new, a whole packet is little more to read, and frees the memory of the old one.
    const baseRevision = 2 * added.length < all.length ? request.baseRevision : 0
    const clips = baseRevision ? added : all
    const table = clips.map(({ key, fileChannels }) => ({ key, planeCount: fileChannels.length }))
    const packet = Packet.createResponse(
      request,
      { revision: this.#revision, baseRevision },
      table,
      allocatePacket,
    )
    const { buffer, byteOffset } = packet.bytes

    const reads: { src: string; source: SampleSource; into: Float32Array; done: Promise<void> }[] = []
    for (let entry = 0; entry < clips.length; entry++) {
      const { src: leftSrc, rightSrc = leftSrc, fileChannels, startFrame, fromFrame, frames } = clips[entry]!
      const first = Math.max(start, startFrame)
      const count = Math.min(end, startFrame + frames) - first
      const position = fromFrame + first - startFrame
      for (let plane = 0; plane < fileChannels.length; plane++) {
        const src = plane ? rightSrc : leftSrc
        const source = this.#sources.get(src)!
        const offset =
          byteOffset + packet.clipOffset(entry) + plane * PACKET_PLANE_BYTES + (first - start) * 4
        // The shorter side of a pair runs on in silence.
        const held = Math.min(count, source.frames - position)
        if (held < count) new Float32Array(buffer, offset, count).fill(0)
        if (held <= 0) continue
        const into = new Float32Array(buffer, offset, held)
        const done = source.read(fileChannels[plane]!, position, into)
        if (done) reads.push({ src, source, into, done })
      }
    }
    // A handler on each read would double the promises, of which there are hundreds for a packet.
    await Promise.all(reads.map(({ done }) => done)).catch(() =>
      Promise.all(
        reads.map(({ src, source, into, done }) =>
          done.catch((error: Error) => {
            into.fill(0)
            if (error instanceof NotDownloadedError) packet.defer()
            // A file that has been closed or replaced meanwhile may well be gone.
            else if (source === this.#sources.get(src)) this.#onFailure(src, error)
          }),
        ),
      ),
    )
    return packet
  }

  #clipsNear(frame: number): readonly ClipPlan[] {
    const start = frame - (frame % STRETCH_FRAMES)
    if (this.#near?.start !== start)
      this.#near = {
        start,
        clips: clipsWithin([...this.#clips.values()].flat(), start, start + STRETCH_FRAMES),
      }
    return this.#near.clips
  }
}
