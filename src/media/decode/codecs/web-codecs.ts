import { FileError } from '../../inspect/file-error.ts'
import type { DamageLog } from '../damage-log.ts'
import type { CodecConfig, DecodedChunk, Packet } from '../decoding.ts'
import { codecName } from './codec-names.ts'
import { codecSpeakers } from './codec-speakers.ts'

/** Kept small, because a decoder that meets damage closes and loses the packets in its queue. */
const MAX_QUEUED = 8
/** One codec string serves all AAC, because the decoder reads the real profile from the extradata. */
const CODEC_STRINGS: Readonly<Record<string, string>> = { aac: 'mp4a.40.2', ac3: 'ac-3', eac3: 'ec-3' }

function chunkOf(audio: AudioData, seconds: number | undefined): DecodedChunk {
  const planes = Array.from({ length: audio.numberOfChannels }, (_, planeIndex) => {
    const plane = new Float32Array(audio.numberOfFrames)
    audio.copyTo(plane, { planeIndex, format: 'f32-planar' })
    return plane
  })
  return { planes, sampleRate: audio.sampleRate, speakers: codecSpeakers('aac', planes.length), seconds }
}

async function supportedConfig({
  codec,
  sampleRate,
  channels,
  extradata,
}: CodecConfig): Promise<AudioDecoderConfig> {
  const config = {
    codec: CODEC_STRINGS[codec] ?? codec,
    sampleRate,
    numberOfChannels: channels,
    ...(extradata && { description: extradata }),
  }
  const answer = await globalThis.AudioDecoder?.isConfigSupported(config).catch(() => undefined)
  if (answer?.supported) return config
  throw new FileError(
    `This browser cannot decode ${codecName(codec)}. Convert the file to WAV or FLAC, or use another browser.`,
  )
}

/** Decodes with the browser's AudioDecoder. After damage it starts a new decoder, at the next packet's time. */
export async function* decodeWithWebCodecs(
  codec: CodecConfig,
  packets: AsyncIterable<Packet>,
  damage: DamageLog,
): AsyncGenerator<DecodedChunk> {
  const config = await supportedConfig(codec)
  const ready: DecodedChunk[] = []
  let wake = (): void => {}

  function start(firstSeconds: number): AudioDecoder {
    let seconds: number | undefined = firstSeconds
    const started = new AudioDecoder({
      output(audio) {
        ready.push(chunkOf(audio, seconds))
        seconds = undefined
        audio.close()
      },
      error() {
        damage.markDamaged()
        wake()
      },
    })
    started.ondequeue = () => wake()
    started.configure(config)
    return started
  }

  let decoder: AudioDecoder | undefined
  try {
    for await (const { data, seconds } of packets) {
      if (decoder?.state !== 'configured') decoder = start(seconds)
      // Clamped to zero, because some decoders drop packets with negative timestamps.
      const timestamp = Math.max(0, Math.round(seconds * 1e6))
      decoder.decode(new EncodedAudioChunk({ type: 'key', timestamp, data }))
      while (decoder.state === 'configured' && decoder.decodeQueueSize >= MAX_QUEUED) {
        await new Promise<void>((resolve) => {
          wake = resolve
        })
      }
      yield* ready.splice(0)
    }
    await decoder?.flush().catch(() => damage.markDamaged())
    yield* ready.splice(0)
  } finally {
    if (decoder?.state === 'configured') decoder.close()
  }
}
