import { type ByteSource, blobSource } from './byte-source.ts'
import { unsupported } from './file-error.ts'
import { describeKind, type FileKind, identify } from './file-kind.ts'
import type { PcmLayout } from './pcm-layout.ts'
import { readWavLayout } from './wav/wav-reader.ts'

/** A file of no known kind goes to the decoder too: it may be an MP3 that starts in the middle of a frame. */
const DECODED_KINDS: readonly (FileKind | undefined)[] = ['MP3', 'FLAC', 'Ogg', 'M4A', undefined]

/** How a file is to be read. */
export interface Reading {
  kind: FileKind | undefined
  /** Present where the samples can be read with no decoder. */
  layout?: PcmLayout
}

export interface Inspected extends Reading {
  blob: Blob
}

/** Decides from a few bytes how a file is to be read. */
export async function inspectBytes(bytes: ByteSource): Promise<Reading> {
  const kind = await identify(bytes)
  if (kind === 'WAV') return { kind, layout: await readWavLayout(bytes) }
  if (!DECODED_KINDS.includes(kind)) throw unsupported(describeKind(kind))
  return { kind }
}

export async function inspect(blob: Blob): Promise<Inspected> {
  return { blob, ...(await inspectBytes(blobSource(blob))) }
}
