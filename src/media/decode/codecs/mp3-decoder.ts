import { MPEGDecoder } from 'mpg123-decoder'
import type { CodecConfig, PacketDecoder } from '../decoding.ts'
import { headerAt } from '../mp3-frames.ts'
import { freeDecoder } from './free-decoder.ts'

/**
 * An MP3 decoder that takes any number of whole packets at once. It may hold back the first until it has seen the next.
 */
export async function openMp3Decoder({ channels }: CodecConfig): Promise<PacketDecoder> {
  const decoder = new MPEGDecoder({ enableGapless: false })
  await decoder.ready
  return {
    decode(data) {
      // Given damaged data, mpg123 would search it for a sync word and decode false packets.
      if ((headerAt(data, 0)?.byteCount ?? Infinity) > data.length) throw new Error('Bad packet.')
      const { channelData, sampleRate, errors } = decoder.decode(data)
      if (errors.length) throw new Error(errors[0]!.message)
      return { planes: channelData.slice(0, channels), sampleRate, speakers: [] }
    },
    free: () => freeDecoder(decoder),
  }
}
