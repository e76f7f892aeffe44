import { type ByteSource, blobSource } from '../byte-source.ts'
import type { StoredAudio } from '../pcm-layout.ts'
import { PcmSource } from '../pcm-source.ts'
import { NotYet, type SampleSource } from '../sample-source.ts'

/** Asks the page for the bytes of a file that is arriving. Undefined if they have not come yet. */
export type ReadEarly = (earlyId: number, start: number, end: number) => Promise<Uint8Array | undefined>

function bytesOf({ blob, earlyId }: StoredAudio, readEarly: ReadEarly | undefined): ByteSource {
  if (!earlyId || !readEarly) return blobSource(blob, true)
  const read: ByteSource['read'] = async (start, end) =>
    (await readEarly(earlyId, start, end)) ?? Promise.reject(new NotYet())
  return { size: Infinity, arriving: true, read }
}

export function openSources(
  audio: ReadonlyMap<string, StoredAudio>,
  readEarly?: ReadEarly,
): Map<string, SampleSource> {
  return new Map([...audio].map(([src, each]) => [src, new PcmSource(bytesOf(each, readEarly), each.layout)]))
}
