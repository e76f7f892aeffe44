import type { ByteSource } from '../byte-source.ts'
import { webCodecsPieces } from '../decode/codecs/web-codecs.ts'
import { inspectBytes } from '../inspect/inspect.ts'
import type { AudioFormat, PcmLayout } from '../pcm-layout.ts'
import type { AudioBlock, AudioStream } from '../stream/audio-stream.ts'
import { convert } from '../stream/convert.ts'
import { withStream } from '../stream/with-stream.ts'

const WRITE_SAMPLES = 16 * 1024

export type Read = ByteSource['read']
/** Takes the next samples, and the file's likely length. It resolves when more are wanted. */
export type Put = (bytes: Uint8Array, layout: PcmLayout, seconds: number | undefined) => Promise<void>

async function withArriving<T>(
  size: number,
  read: Read,
  use: (stream: AudioStream) => Promise<T>,
): Promise<T> {
  const bytes = { size, arriving: true, read: (start: number, end: number) => read(start, end) }
  return withStream(bytes, await inspectBytes(bytes), webCodecsPieces, use)
}

export function probeArriving(size: number, read: Read): Promise<AudioFormat> {
  return withArriving(size, read, async ({ sampleRate, channels }) => ({ sampleRate, channels }))
}

/** Decodes and resamples a download just as a local file is, only in smaller steps. */
export function decodeArriving(size: number, read: Read, sampleRate: number, put: Put): Promise<PcmLayout> {
  let decodedSeconds = 0
  let likelySeconds: number | undefined
  const measuring: Read = (start, end) => {
    if (decodedSeconds && start) likelySeconds = (decodedSeconds * size) / start
    return read(start, end)
  }
  return withArriving(size, measuring, (stream) => {
    const { channels, channelMask, notes, statedSeconds } = stream
    const layout = {
      encoding: 'f32',
      sampleRate,
      channels,
      channelMask,
      notes,
      frames: 0,
      dataOffset: 0,
    } as const
    async function* blocks(): AsyncGenerator<AudioBlock> {
      for await (const block of stream.blocks) {
        decodedSeconds += block.planes[0]!.length / stream.sampleRate
        yield block
      }
    }
    const append = (bytes: Uint8Array): Promise<void> => put(bytes, layout, statedSeconds || likelySeconds)
    return convert({ ...stream, blocks: blocks() }, { sampleRate, append, writeSamples: WRITE_SAMPLES })
  })
}
