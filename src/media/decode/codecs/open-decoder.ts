import { viewOf } from '../../byte-source.ts'
import { FileError, throwLoadError } from '../../inspect/file-error.ts'
import { checkFormat } from '../../inspect/file-limits.ts'
import { frameBytes, type PcmEncoding, SAMPLE_BYTES } from '../../pcm-layout.ts'
import { unpackChannel } from '../../pcm-samples.ts'
import type { CodecConfig, PacketDecoder } from '../decoding.ts'
import { AlacDecoder } from './alac-decoder.ts'
import { FlacDecoder } from './flac-decoder.ts'
import { readStreamInfo } from './flac-headers.ts'
import { gsmWavDecoder } from './gsm-decoder.ts'
import { ima4Decoder, imaWavDecoder } from './ima-decoders.ts'
import { msAdpcmDecoder } from './ms-adpcm-decoder.ts'

/** "fLaC" and the first block's header. */
const FLAC_PREAMBLE_BYTES = 8

function pcmDecoder(encoding: PcmEncoding, { sampleRate, channels }: CodecConfig): PacketDecoder {
  const format = { encoding, channels }
  return {
    decode(data) {
      const frames = Math.floor(data.length / frameBytes(format))
      const planes = Array.from({ length: channels }, () => new Float32Array(frames))
      for (const [channel, plane] of planes.entries()) unpackChannel(viewOf(data), format, channel, 0, plane)
      return { planes, sampleRate, speakers: [] }
    },
  }
}

async function decoderFor(config: CodecConfig): Promise<PacketDecoder | undefined> {
  const { codec, extradata = new Uint8Array() } = config
  // ALAC and FLAC take their format from their own extradata, which is more reliable than the container's.
  if (codec === 'alac') return new AlacDecoder(extradata)
  if (codec === 'flac') return new FlacDecoder(readStreamInfo(extradata.subarray(FLAC_PREAMBLE_BYTES))!)
  checkFormat(config)
  if (Object.hasOwn(SAMPLE_BYTES, codec)) return pcmDecoder(codec as PcmEncoding, config)
  if (codec === 'ima-wav') return imaWavDecoder(config)
  if (codec === 'ima4') return ima4Decoder(config)
  if (codec === 'ms-adpcm') return msAdpcmDecoder(config)
  if (codec === 'gsm-wav') return gsmWavDecoder(config)
  // These are imported on demand, as separate chunks: they are large, and the first two contain LGPL code.
  if (codec === 'mp3') return (await import('./mp3-decoder.ts').catch(throwLoadError)).openMp3Decoder()
  if (codec === 'vorbis')
    return (await import('./vorbis-decoder.ts').catch(throwLoadError)).openVorbisDecoder(config)
  if (codec === 'opus')
    return (await import('./opus-decoder.ts').catch(throwLoadError)).openOpusDecoder(config)
  return undefined
}

/**
 * Opens a decoder that gives the same samples in every browser and in Node. Returns undefined if the codec needs an
 * `ExternalDecoder`.
 */
export function openDecoder(config: CodecConfig): Promise<PacketDecoder | undefined> {
  return decoderFor(config).catch((cause) => {
    if (cause instanceof FileError) throw cause
    throw new FileError('The file is damaged: its format description cannot be used.', { cause })
  })
}
