import {
  CustomSource,
  FLAC,
  Input,
  type InputAudioTrack,
  MP3,
  MP4,
  OGG,
  QTFF,
  UnsupportedInputFormatError,
} from 'mediabunny'
import type { ByteSource } from '../byte-source.ts'
import { FileError, unsupported } from '../file-error.ts'
import { describeKind, type FileKind } from '../file-kind.ts'

const CACHE_BYTES = 2 * 1024 * 1024
const CODEC_NAMES: Readonly<Record<string, string>> = {
  aac: 'AAC',
  ac3: 'AC-3',
  alac: 'Apple Lossless',
  eac3: 'E-AC-3',
  flac: 'FLAC',
  opus: 'Opus',
  vorbis: 'Vorbis',
}

export function openInput(bytes: ByteSource): Input {
  const source = new CustomSource({
    getSize: () => bytes.size,
    read: (start, end) => bytes.read(start, end),
    maxCacheSize: CACHE_BYTES,
    prefetchProfile: 'fileSystem',
    // A failed prefetch fails again when its bytes are needed.
    handleUnhandledError: () => undefined,
  })
  return new Input({ source, formats: [MP4, QTFF, OGG, FLAC, MP3] })
}

/** Puts an error from the demuxer or the decoder in plain words. */
export function explainDecoding(cause: unknown, kind: FileKind | undefined, atSeconds = 0): Error {
  if (cause instanceof FileError) return cause
  if (!kind && cause instanceof UnsupportedInputFormatError) return unsupported(describeKind(kind))
  const place = atSeconds > 0 ? ` about ${atSeconds.toFixed(1)} seconds in` : ''
  return unsupported(`The ${kind ?? 'audio'} file is damaged or cut off${place}.`, cause)
}

/** The file's main audio track, if this browser can decode it. */
export async function decodableTrack(input: Input, kind: FileKind | undefined): Promise<InputAudioTrack> {
  const explain = (cause: unknown): Promise<never> => Promise.reject(explainDecoding(cause, kind))
  const track = await input.getPrimaryAudioTrack().catch(explain)
  if (!track) throw unsupported(`The ${kind ?? 'audio'} file is cut off, or holds no audio of a known kind.`)
  const codec = await track.getCodec().catch(explain)
  if (codec === 'mp3' || (await track.canDecode().catch(explain))) return track

  const name = CODEC_NAMES[codec ?? String(await track.getInternalCodecId())]
  if (!codec) throw unsupported(`The file's audio is in ${name ?? 'an unknown'} format.`)
  throw new Error(
    `This browser cannot decode ${name ?? codec}. Convert the file to WAV, or use another browser.`,
  )
}
