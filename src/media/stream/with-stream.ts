import type { ByteSource } from '../byte-source.ts'
import type { HostDecoder } from '../decode/decoding.ts'
import { loadFailure } from '../inspect/file-error.ts'
import type { Reading } from '../inspect/inspect.ts'
import { type AudioStream, pcmStream } from './audio-stream.ts'

/** Lends `use` a file's audio from the start, at its own rate. The browser and the command line both come here. */
export async function withStream<T>(
  bytes: ByteSource,
  reading: Reading,
  host: HostDecoder,
  use: (stream: AudioStream) => Promise<T>,
): Promise<T> {
  if (reading.layout) return use(pcmStream(bytes, reading.layout))
  const { withDecodedStream } = await import('../decode/decoded-stream.ts').catch(loadFailure)
  return withDecodedStream(bytes, reading, host, use)
}
