import { type AudioStream, pcmStream } from './audio-stream.ts'
import type { ByteSource } from './byte-source.ts'
import { loadFailure } from './file-error.ts'
import type { Reading } from './inspect.ts'

/** Lends `use` a file's audio from the start, at its own rate. The browser and the command line both come here. */
export async function withStream<T>(
  bytes: ByteSource,
  { kind, layout }: Reading,
  use: (stream: AudioStream) => Promise<T>,
): Promise<T> {
  if (layout) return use(pcmStream(bytes, layout))
  const { withDecodedStream } = await import('./decode/decoded-stream.ts').catch(loadFailure)
  return withDecodedStream(bytes, kind, use)
}
