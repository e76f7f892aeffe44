import { MPEGDecoder } from 'mpg123-decoder'
import type { CodecConfig, PacketDecoder } from '../decoding.ts'
import { headerAt } from '../mp3-frames.ts'

/** It takes any number of whole packets at once, and may hold the first back until it has seen the next. */
export async function openMp3Decoder({ channels }: CodecConfig): Promise<PacketDecoder> {
  const decoder = new MPEGDecoder({ enableGapless: false })
  await decoder.ready
  return {
    decode(data) {
      // Left to itself, it would search the damage for packets, and find some that are none.
      if ((headerAt(data, 0)?.byteCount ?? Infinity) > data.length) throw new Error('Bad packet.')
      const { channelData, sampleRate, errors } = decoder.decode(data)
      if (errors.length) throw new Error(errors[0]!.message)
      return { planes: channelData.slice(0, channels), sampleRate, speakers: [] }
    },
    free: () => decoder.free(),
  }
}
