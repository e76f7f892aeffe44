import { OggVorbisDecoder } from '@wasm-audio-decoders/ogg-vorbis'
import type { CodecConfig, PacketDecoder } from '../decoding.ts'
import { codecSpeakers } from './codec-speakers.ts'
import { freeDecoder } from './free-decoder.ts'

type LibraryPage = Parameters<OggVorbisDecoder['decodeOggPages']>[0][number]

/** Splits out the first and the last of the three Xiph-laced headers. The comment header between them is not needed. */
function unlace(extradata: Uint8Array): [identification: Uint8Array, codebooks: Uint8Array] {
  let at = 1
  const nextSize = (): number => {
    let size = 0
    do size += extradata[at] ?? 0
    while (extradata[at++] === 255)
    return size
  }
  const [first, second] = [nextSize(), nextSize()]
  return [extradata.subarray(at, at + first), extradata.subarray(at + first + second)]
}

/**
 * Opens a Vorbis decoder. The library takes only parsed Ogg pages, so each packet is wrapped as one, which works for
 * WebM too.
 */
export async function openVorbisDecoder({
  sampleRate,
  channels,
  extradata,
}: CodecConfig): Promise<PacketDecoder> {
  const [identification, vorbisSetup] = unlace(extradata ?? new Uint8Array())
  if (identification[11] !== channels || vorbisSetup[0] !== 5) throw new Error('Bad Vorbis headers.')
  const speakers = codecSpeakers('vorbis', channels)
  const decoder = new OggVorbisDecoder()
  await decoder.ready
  return {
    async decode(data) {
      const page = { data: identification, codecFrames: [{ data, header: { vorbisSetup } }] }
      const { channelData, errors } = await decoder.decodeOggPages([page as unknown as LibraryPage])
      if (errors.length) throw new Error(errors[0]!.message)
      return { planes: channelData, sampleRate, speakers }
    },
    free: () => freeDecoder(decoder),
  }
}
