import type { ByteSource } from '../byte-source.ts'
import type { ExternalDecoder } from '../decode/decoding.ts'
import { throwLoadError } from '../inspect/file-error.ts'
import type { FileInfo } from '../inspect/inspect.ts'
import { type AudioStream, pcmStream } from './audio-stream.ts'

/**
 * Calls `use` with a file's audio at its own rate, decoding it if need be. The browser and the command line both read
 * files through this. `use` is called again if the audio turns out to gain channels or a higher rate. A caller that
 * plays it as it comes turns `canRestart` off, and gets all of it in the first format.
 */
export async function withStream<T>(
  bytes: ByteSource,
  info: FileInfo,
  external: ExternalDecoder,
  use: (stream: AudioStream) => Promise<T>,
  { canRestart = true }: { canRestart?: boolean } = {},
): Promise<T> {
  if (info.layout) return use(pcmStream(bytes, info.layout))
  const { withDecodedStream } = await import('../decode/decoded-stream.ts').catch(throwLoadError)
  return withDecodedStream(bytes, info, external, use, canRestart)
}
