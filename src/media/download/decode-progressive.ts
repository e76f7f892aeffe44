import type { ByteSource } from '../byte-source.ts'
import { decodeWithWebCodecs } from '../decode/codecs/web-codecs.ts'
import { inspectBytes } from '../inspect/inspect.ts'
import type { AudioFormat, PcmLayout } from '../pcm-layout.ts'
import { type AudioBlock, type AudioStream, formatOfStream } from '../stream/audio-stream.ts'
import { convert } from '../stream/convert.ts'
import { withStream } from '../stream/with-stream.ts'

const WRITE_SAMPLES = 16 * 1024

export type ReadBytes = ByteSource['read']
/** Receives decoded samples and the file's estimated length. Decoding pauses until it resolves. */
export type OnDecoded = (bytes: Uint8Array, layout: PcmLayout, seconds: number | undefined) => Promise<void>

async function withDownloadStream<T>(
  size: number,
  read: ReadBytes,
  use: (stream: AudioStream) => Promise<T>,
): Promise<T> {
  const bytes = { size, downloading: true, read: (start: number, end: number) => read(start, end) }
  return withStream(bytes, await inspectBytes(bytes), decodeWithWebCodecs, use, { canRestart: false })
}

/** Reads the format of a file that is still downloading. */
export function probeProgressive(size: number, read: ReadBytes): Promise<AudioFormat> {
  return withDownloadStream(size, read, async (stream) => formatOfStream(stream))
}

/** Decodes and resamples a file while it downloads, in the same way as a local file but in smaller blocks. */
export function decodeProgressive(
  size: number,
  read: ReadBytes,
  sampleRate: number,
  onDecoded: OnDecoded,
): Promise<PcmLayout> {
  let decodedSeconds = 0
  let estimatedSeconds: number | undefined
  const measuring: ReadBytes = (start, end) => {
    if (decodedSeconds && start) estimatedSeconds = (decodedSeconds * size) / start
    return read(start, end)
  }
  return withDownloadStream(size, measuring, (stream) => {
    const { channels, channelMask, notes, statedSeconds } = stream
    const layout = {
      encoding: 'f32',
      sampleRate,
      channels,
      channelMask,
      notes,
      // A copy, as the tracks' lengths are later counted at the file's own rate.
      tracks: structuredClone(stream.tracks),
      frames: 0,
      dataOffset: 0,
    } as const
    async function* blocks(): AsyncGenerator<AudioBlock> {
      for await (const block of stream.blocks) {
        decodedSeconds += block.planes[0]!.length / stream.sampleRate
        yield block
      }
    }
    const append = (bytes: Uint8Array): Promise<void> =>
      onDecoded(bytes, layout, statedSeconds || estimatedSeconds)
    return convert({ ...stream, blocks: blocks() }, { sampleRate, append, writeSamples: WRITE_SAMPLES })
  })
}
