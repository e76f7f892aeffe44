import { WavEncoder } from '../wav/wav-writer.ts'
import type { FileEncoder, FileSpec, OpenEncoder } from './file-encoder.ts'
import type { FormatName } from './formats.ts'

export type Encoders = Readonly<Record<FormatName, OpenEncoder>>

function openWav(spec: FileSpec): FileEncoder {
  const wav = new WavEncoder(spec)
  const header = [wav.header()]
  return {
    encode: (planes) => [...header.splice(0), wav.encode(planes, planes[0]!.length)],
    finish: () => [wav.trailer()],
  }
}

/** The encoder for each format. All but WAV's are imported on first use. */
export const ENCODERS: Encoders = {
  wav: openWav,
  flac: async (spec) => (await import('./flac-encoder.ts')).openFlac(spec),
  mp3: async (spec) => (await import('./mp3-encoder.ts')).openMp3(spec),
  opus: async (spec) => (await import('./opus-encoder.ts')).openOpus(spec),
}
