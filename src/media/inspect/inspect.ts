import { type ByteSource, blobSource } from '../byte-source.ts'
import type { PcmLayout } from '../pcm-layout.ts'
import { readWavLayout } from '../wav/wav-reader.ts'
import { throwLoadError, unsupportedError } from './file-error.ts'
import { describeKind, type FileKind, identify } from './file-kind.ts'
import type { FileLayout, PacketLayout } from './packet-layout.ts'

/** A file of no known kind goes to the decoder too: it may be MP3 or AAC that starts in the middle of a frame. */
const DECODED_KINDS: readonly (FileKind | undefined)[] = [
  'MP3',
  'FLAC',
  'Ogg',
  'MP4',
  'Matroska',
  'raw AAC',
  undefined,
]

/** How a file is to be read. */
export interface FileInfo {
  kind: FileKind | undefined
  /** Present for PCM that can be read with no decoder. */
  layout?: PcmLayout
  /** Present for a WAV, AIFF or CAF file that needs a decoder: one for each file that was joined to make it. */
  packets?: readonly PacketLayout[]
}

export interface InspectedFile extends FileInfo {
  blob: Blob
}

async function readLayout(bytes: ByteSource, kind: FileKind | undefined): Promise<FileLayout | undefined> {
  if (kind === 'WAV') return readWavLayout(bytes)
  if (kind === 'Wave64')
    return (await import('../wav/wave64-reader.ts').catch(throwLoadError)).readWave64Layout(bytes)
  if (kind === 'AIFF')
    return (await import('../apple/aiff-reader.ts').catch(throwLoadError)).readAiffLayout(bytes)
  if (kind === 'CAF')
    return (await import('../apple/caf-reader.ts').catch(throwLoadError)).readCafLayout(bytes)
  return undefined
}

/** Decides from a few bytes how a file is to be read. */
export async function inspectBytes(bytes: ByteSource): Promise<FileInfo> {
  const kind = await identify(bytes)
  const layout = await readLayout(bytes, kind)
  if (layout?.nextFileAt) {
    const { readJoinedFiles } = await import('./joined-files.ts').catch(throwLoadError)
    return { kind, ...(await readJoinedFiles(bytes, layout, readLayout)) }
  }
  if (layout) return 'encoding' in layout ? { kind, layout } : { kind, packets: [layout] }
  if (!DECODED_KINDS.includes(kind)) throw unsupportedError(describeKind(kind))
  return { kind }
}

export async function inspect(blob: Blob): Promise<InspectedFile> {
  return { blob, ...(await inspectBytes(blobSource(blob))) }
}
