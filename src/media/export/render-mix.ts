import { Engine } from '../../../worklets/engine/engine.ts'
import { PACKET_FRAMES, Packet } from '../../../worklets/engine/playback/packet.ts'
import { BLOCK_FRAMES } from '../../../worklets/engine/timing.ts'
import type { Plan } from '../../mix/plan/plan.ts'
import { PacketFiller } from '../feed/packet-filler.ts'
import type { SampleSource } from '../sample-source.ts'

const CHUNK_BLOCKS = 256
/** Over all outputs, of which stems may have thousands: 16 MB. */
const MAX_CHUNK_BLOCKS = 2 ** 15

export interface RenderedChunk {
  /** A plane for each output, reused for the next chunk. */
  readonly planes: readonly Float32Array[]
  readonly frames: number
  /** The share of the mix that is done. */
  readonly progress: number
}

export function outputsOf({ earFilters, tracks }: Plan): number {
  return earFilters ? 2 : tracks
}

/** Runs the engine as fast as the files can be read. Where live playback would drop out, this waits. */
export async function* renderMix(
  plan: Plan,
  sources: ReadonlyMap<string, SampleSource>,
): AsyncGenerator<RenderedChunk> {
  const filler = new PacketFiller(plan, sources, (src, error) => {
    throw new Error(`${src}: ${error.message}`)
  })
  const request = new Packet()
  const engine = new Engine({ sampleRate: plan.sampleRate, outputs: outputsOf(plan) })
  engine.configure(plan)
  engine.command({ playing: true })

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
