import type { ByteSource } from '../byte-source.ts'
import type { ExternalDecoder } from '../decode/decoding.ts'
import { throwLoadError } from '../inspect/file-error.ts'
import type { FileInfo } from '../inspect/inspect.ts'
import { type AudioStream, pcmStream, type StreamOptions } from './audio-stream.ts'

/**
 * Calls `use` with a file's audio at its own rate, decoding it if need be. The browser and the command line both read
 * files through this.
 */
export async function withStream<T>(
  bytes: ByteSource,
  info: FileInfo,
  external: ExternalDecoder,
  use: (stream: AudioStream) => Promise<T>,
  options: StreamOptions = {},
): Promise<T> {
  if (info.layout) return use(pcmStream(bytes, info.layout))
  const { withDecodedStream } = await import('../decode/decoded-stream.ts').catch(throwLoadError)
  return withDecodedStream(bytes, info, external, use, options)
}
