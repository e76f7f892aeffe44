import { OPUS_RATE } from '../decode/codecs/opus-head.ts'
import type { FileEncoder, FileSpec } from './file-encoder.ts'
import { OggOpusWriter, PACKET_FRAMES } from './ogg-opus.ts'

/** libopus's look-ahead, for a browser that does not state it. */
const DEFAULT_PRE_SKIP_FRAMES = 312
const PRE_SKIP_AT = 10
const MAX_QUEUED = 4

const microseconds = (frames: number): number => Math.round((frames * 1e6) / OPUS_RATE)

/** Encodes Opus with the browser's AudioEncoder. */
export async function openOpus({ channels, frames, kbps }: FileSpec): Promise<FileEncoder> {
  const shape = { sampleRate: OPUS_RATE, numberOfChannels: channels }
  const opus = { frameDuration: microseconds(PACKET_FRAMES) }
  const config = { ...shape, codec: 'opus', bitrate: kbps * 1000, opus }
  if (!(await globalThis.AudioEncoder?.isConfigSupported(config))?.supported)
    throw new Error('This browser cannot encode Opus here. Export as MP3 or FLAC instead.')

  let ogg: OggOpusWriter | undefined
  let failure: Error | undefined
  let wake = (): void => {}
  const encoder = new AudioEncoder({
    output(chunk: EncodedAudioChunk, metadata?: EncodedAudioChunkMetadata): void {
      ogg ??= new OggOpusWriter(channels, frames, preSkipOf(metadata?.decoderConfig?.description))
      const packet = new Uint8Array(chunk.byteLength)
      chunk.copyTo(packet)
      ogg.add(packet)
    },
    error(cause: DOMException): void {
      failure = new Error(`The Opus encoder failed: ${cause.message}`, { cause })
      wake()
    },
  })
  encoder.ondequeue = (): void => wake()
  encoder.configure(config)

  let framesIn = 0
  const feed = async (planes: readonly Float32Array[]): Promise<void> => {
    while (!failure && encoder.encodeQueueSize > MAX_QUEUED) {
      await new Promise<void>((resolve) => {
        wake = resolve
      })
    }
    if (failure) throw failure
    const numberOfFrames = planes[0]!.length
    const data = new Float32Array(channels * numberOfFrames)
    for (const [channel, plane] of planes.entries()) data.set(plane, channel * numberOfFrames)
    const timestamp = microseconds(framesIn)
    const audio = new AudioData({ ...shape, format: 'f32-planar', numberOfFrames, timestamp, data })
    encoder.encode(audio)
    audio.close()
    framesIn += numberOfFrames
  }
  return {
    async encode(planes: readonly Float32Array[]): Promise<Uint8Array[]> {
      await feed(planes)
      return ogg?.takePages() ?? []
    },
    async finish(): Promise<Uint8Array[]> {
      // Silence pushes the last of the audio through the look-ahead.
      await feed(new Array<Float32Array>(channels).fill(new Float32Array(2 * PACKET_FRAMES)))
      await encoder.flush()
      if (!ogg?.ended) throw new Error('The Opus encoder stopped before the end of the mix.')
      return ogg.takePages()
    },
    close(): void {
      if (encoder.state !== 'closed') encoder.close()
    },
  }
}

/** Reads the pre-skip from the encoder's description, which is an OpusHead if it is present. */
function preSkipOf(description: AllowSharedBufferSource | undefined): number {
  if (!description || description.byteLength < PRE_SKIP_AT + 2) return DEFAULT_PRE_SKIP_FRAMES
  const view = ArrayBuffer.isView(description)
    ? new DataView(description.buffer, description.byteOffset)
    : new DataView(description)
  return view.getUint16(PRE_SKIP_AT, true)
}
