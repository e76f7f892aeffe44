import { EncodedPacketSink, type InputAudioTrack } from 'mediabunny'
import { MPEGDecoder } from 'mpg123-decoder'
import type { DecodedPiece } from './decoded-piece.ts'

/** Chromium's own MP3 decoder clips at full scale, which loud files pass; this one does not, and runs in Node too. */
export async function* mp3Pieces(track: InputAudioTrack): AsyncGenerator<DecodedPiece> {
  const channels = await track.getNumberOfChannels()
  const decoder = new MPEGDecoder({ enableGapless: false })
  await decoder.ready
  try {
    let seconds: number | undefined
    for await (const { data, timestamp } of new EncodedPacketSink(track).packets()) {
      // The decoder may hold a packet back until it has seen the next.
      seconds ??= timestamp
      const { channelData, samplesDecoded, sampleRate } = decoder.decode(data)
      if (!samplesDecoded) continue
      yield { planes: channelData.slice(0, channels), sampleRate, seconds }
      seconds = undefined
    }
  } finally {
    decoder.free()
  }
}
