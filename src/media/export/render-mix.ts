import { Engine } from '../../../worklets/engine/engine.ts'
import { PACKET_FRAMES, Packet } from '../../../worklets/engine/playback/packet.ts'
import { BLOCK_FRAMES } from '../../../worklets/engine/timing.ts'
import { firstUpdate, type Plan } from '../../mix/plan/plan.ts'
import { PacketFiller } from '../feed/packet-filler.ts'
import type { SampleSource } from '../sample-source.ts'

const CHUNK_BLOCKS = 256
/** Limits a chunk to 16 MB over all outputs, as an export of stems may have thousands. */
const MAX_CHUNK_BLOCKS = 2 ** 15

export interface RenderedChunk {
  /** A plane for each output, reused for the next chunk. */
  readonly planes: readonly Float32Array[]
  readonly frames: number
  /** The fraction of the mix that has been rendered. */
  readonly progress: number
}

export function outputsOf({ earFilters, tracks }: Plan): number {
  return earFilters ? 2 : tracks
}

/** Renders a plan offline, as fast as its files can be read. Unlike live playback, it waits for slow reads. */
export async function* renderMix(
  plan: Plan,
  sources: ReadonlyMap<string, SampleSource>,
): AsyncGenerator<RenderedChunk> {
  const filler = new PacketFiller(sources, (src, error) => {
    throw new Error(`${src}: ${error.message}`)
  })
  const request = new Packet()
  const engine = new Engine({ sampleRate: plan.sampleRate, outputs: outputsOf(plan) })
  const update = firstUpdate(plan)
  filler.update(update)
  engine.command({ update, values: plan.values, playing: true })

  const chunkFrames =
    BLOCK_FRAMES * Math.min(CHUNK_BLOCKS, Math.ceil(MAX_CHUNK_BLOCKS / engine.outputs.length))
  const planes = engine.outputs.map(() => new Float32Array(chunkFrames))
  for (let start = 0; start < plan.frames; start += chunkFrames) {
    const frames = Math.min(chunkFrames, plan.frames - start)
    for (let done = 0; done < frames; done += BLOCK_FRAMES) {
      if ((start + done) % PACKET_FRAMES === 0) {
        request.setRequest(0, (start + done) / PACKET_FRAMES)
        engine.deliver(await filler.fill(request, (bytes) => engine.allocatePacket(bytes)))
      }
      engine.render()
      for (let speaker = 0; speaker < planes.length; speaker++)
        planes[speaker]!.set(engine.outputs[speaker]!, done)
    }
    yield { planes, frames, progress: (start + frames) / plan.frames }
  }
}
