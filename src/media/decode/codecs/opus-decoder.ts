import { OpusDecoder } from 'opus-decoder'
import { viewOf } from '../../byte-source.ts'
import type { CodecConfig, PacketDecoder } from '../decoding.ts'
import { codecSpeakers } from './codec-speakers.ts'
import { freeDecoder } from './free-decoder.ts'
import { isOpusHead, OPUS_RATE } from './opus-head.ts'

/**
 * The channel mapping family for surround. Family 0 is mono or stereo, and those above 1 are ambisonics or unpositioned
 * channels.
 */
const SPEAKER_FAMILY = 1
const SILENT_CHANNEL = 255
/**
 * The library sizes its input buffer by the channel count, and the longest mono packets need the buffer of two
 * channels.
 */
const MONO_AS_STEREO = {
  channels: 2,
  streamCount: 1,
  coupledStreamCount: 0,
  channelMappingTable: [0, SILENT_CHANNEL],
}

function streamsOf(head: Uint8Array, channels: number): ConstructorParameters<typeof OpusDecoder>[0] {
  const [streamCount = 0, coupledStreamCount = 0, ...table] = head.subarray(19, 21 + channels)
  const isKnown = (index: number): boolean =>
    index < streamCount + coupledStreamCount || index === SILENT_CHANNEL
  const isValid = streamCount >= Math.max(1, coupledStreamCount) && streamCount <= channels
  if (!isValid || table.length < channels || !table.every(isKnown)) throw new Error('Bad channel mapping.')
  return { streamCount, coupledStreamCount, channelMappingTable: table }
}

/** Opens an Opus decoder. It does not trim the pre-skip: the container's reader does. */
export async function openOpusDecoder({ channels, extradata }: CodecConfig): Promise<PacketDecoder> {
  const head = isOpusHead(extradata) ? extradata : undefined
  const family = head?.[18] ?? 0
  const gain = head ? 10 ** (viewOf(head).getInt16(16, true) / 256 / 20) : 1
  const speakers = family === SPEAKER_FAMILY ? codecSpeakers('vorbis', channels) : []
  const decoder = new OpusDecoder(
    channels === 1 ? MONO_AS_STEREO : { channels, ...(head && family && streamsOf(head, channels)) },
  )
  await decoder.ready
  return {
    decode(data) {
      const { channelData, errors } = decoder.decodeFrame(data)
      if (errors.length) throw new Error(errors[0]!.message)
      const heard = channelData.slice(0, channels)
      const planes = gain === 1 ? heard : heard.map((plane) => plane.map((sample) => sample * gain))
      return { planes, sampleRate: OPUS_RATE, speakers }
    },
    free: () => freeDecoder(decoder),
  }
}
