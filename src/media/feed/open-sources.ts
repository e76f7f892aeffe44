import { type ByteSource, blobSource } from '../byte-source.ts'
import type { StoredAudio } from '../pcm-layout.ts'
import { PcmSource } from '../pcm-source.ts'
import { NotDownloadedError, type SampleSource } from '../sample-source.ts'
import { PrivateFileSource } from '../store/private-file-source.ts'

/** Asks the page for the bytes of a file that is still downloading. Undefined if they have not come yet. */
export type ReadDownload = (
  progressiveId: number,
  start: number,
  end: number,
) => Promise<Uint8Array | undefined>

function bytesOf({ blob, progressiveId }: StoredAudio, readDownload: ReadDownload | undefined): ByteSource {
  if (!progressiveId || !readDownload) return blobSource(blob, true)
  const read: ByteSource['read'] = async (start, end) =>
    (await readDownload(progressiveId, start, end)) ?? Promise.reject(new NotDownloadedError())
  return { size: Infinity, downloading: true, read }
}

export function openSources(
  audio: ReadonlyMap<string, StoredAudio>,
  readDownload?: ReadDownload,
): Map<string, SampleSource> {
  const open = (each: StoredAudio): SampleSource => {
    const fromBlob = (): SampleSource => new PcmSource(bytesOf(each, readDownload), each.layout)
    return each.privateFile ? new PrivateFileSource(each.privateFile, each.layout, fromBlob) : fromBlob()
  }
  return new Map([...audio].map(([src, each]) => [src, open(each)]))
}
