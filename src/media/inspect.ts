import { blobSource } from './byte-source.ts'
import { unsupported } from './file-error.ts'
import { describeKind, type FileKind, identify } from './file-kind.ts'
import type { PcmLayout } from './pcm-layout.ts'
import { readWavLayout } from './wav/wav-reader.ts'

/** A file of no known kind goes to the decoder too: it may be an MP3 that starts in the middle of a frame. */
const DECODED_KINDS: readonly (FileKind | undefined)[] = ['MP3', 'FLAC', 'Ogg', 'M4A', undefined]

export interface Inspected {
  blob: Blob
  kind: FileKind | undefined
  /** Present where the samples can be read with no decoder. */
  layout?: PcmLayout
}

/** Decides from a few bytes how a file is to be read. */
export async function inspect(blob: Blob): Promise<Inspected> {
  const bytes = blobSource(blob)
  const kind = await identify(bytes)
  if (kind === 'WAV') return { blob, kind, layout: await readWavLayout(bytes) }
  if (!DECODED_KINDS.includes(kind)) throw unsupported(describeKind(kind))
  return { blob, kind }
}
