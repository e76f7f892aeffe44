import { PREVIEW_CHUNKS } from '../../../worklets/engine/live/preview-player.ts'
import { CHUNK_ENDING, CHUNK_FRAMES, StreamChunk } from '../../../worklets/engine/live/stream-chunk.ts'
import { placementsOf } from '../../mix/spatial/channel-mask.ts'
import { Resampler } from '../resample/resampler.ts'
import type { AudioStream } from '../stream/audio-stream.ts'

/**
 * The left and right downmix gains for each of a file's channels. A centre channel is at −3 dB in both, and an LFE is
 * dropped.
 */
function sideGains({ channels, channelMask }: AudioStream): (readonly [number, number])[] {
  const azimuths =
    channels === 2 ? [{ azimuthDeg: 30 }, { azimuthDeg: -30 }] : placementsOf(channelMask, channels)
  return Array.from({ length: channels }, (_, channel) => {
    const { azimuthDeg = 0, lfe = false }: { azimuthDeg?: number; lfe?: boolean } = azimuths[channel] ?? {}
    if (lfe && channels > 1) return [0, 0]
    if (channels === 1 || azimuthDeg % 180 === 0) return [Math.SQRT1_2, Math.SQRT1_2]
    return azimuthDeg > 0 ? [1, 0] : [0, 1]
  })
}

async function* atRate(stream: AudioStream, sampleRate: number): AsyncGenerator<readonly Float32Array[]> {
  const resampler = new Resampler(stream.sampleRate, sampleRate, stream.channels)
  for await (const { planes } of stream.blocks) yield* resampler.push(planes)
  yield* resampler.finish()
}

/**
 * Streams a file in stereo to the engine's preview, no faster than it is played. Resolves when all of it has played.
 */
export async function streamPreview(
  stream: AudioStream,
  sampleRate: number,
  port: MessagePort,
): Promise<void> {
  const gains = sideGains(stream)
  const free = Array.from({ length: PREVIEW_CHUNKS }, () => StreamChunk.create(2))
  let wake = (): void => {}
  port.onmessage = ({ data }: MessageEvent<ArrayBuffer>): void => {
    free.push(new StreamChunk(data))
    wake()
  }
  async function untilFree(count: number): Promise<void> {
    while (free.length < count) {
      await new Promise<void>((resolve) => {
        wake = resolve
      })
    }
  }
  let filled = 0
  function send(ending: number): void {
    const chunk = free.shift()!
    chunk.writeHeader(filled, ending)
    filled = 0
    port.postMessage(chunk.buffer, [chunk.buffer])
  }

  for await (const planes of atRate(stream, sampleRate)) {
    for (let frame = 0; frame < planes[0]!.length; frame++) {
      let [left, right] = [0, 0]
      for (let channel = 0; channel < planes.length; channel++) {
        left += planes[channel]![frame]! * gains[channel]![0]
        right += planes[channel]![frame]! * gains[channel]![1]
      }
      free[0]!.planes[0]![filled] = left
      free[0]!.planes[1]![filled] = right
      if (++filled < CHUNK_FRAMES) continue
      send(CHUNK_ENDING.none)
      await untilFree(1)
    }
  }
  send(CHUNK_ENDING.end)
  await untilFree(PREVIEW_CHUNKS)
}
