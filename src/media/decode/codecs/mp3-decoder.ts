import { MPEGDecoder } from 'mpg123-decoder'
import type { PacketDecoder } from '../decoding.ts'
import { headerAt } from '../mp3-frames.ts'
import { freeDecoder } from './free-decoder.ts'

async function start(): Promise<MPEGDecoder> {
  const decoder = new MPEGDecoder({ enableGapless: false })
  await decoder.ready
  return decoder
}

/**
 * An MP3 decoder that takes any number of whole packets of one format at once. It may hold back the first until it has
 * seen the next.
 */
export async function openMp3Decoder(): Promise<PacketDecoder> {
  let decoder = await start()
  let lastRate: number | undefined
  return {
    async decode(data) {
      // Given damaged data, mpg123 would search it for a sync word and decode false packets.
      const header = headerAt(data, 0)
      if (!header || header.byteCount > data.length) throw new Error('Bad packet.')
      // The library reports only the first rate that it meets.
      if (header.sampleRate !== (lastRate ?? header.sampleRate)) {
        decoder.free()
        decoder = await start()
      }
      lastRate = header.sampleRate
      const { channelData, sampleRate, errors } = decoder.decode(data)
      if (errors.length) throw new Error(errors[0]!.message)
      return { planes: channelData.slice(0, header.channels), sampleRate, speakers: [] }
    },
    free: () => freeDecoder(decoder),
  }
}
