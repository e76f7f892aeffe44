import { blobSource } from '../byte-source.ts'
import type { StoredAudio } from '../pcm-layout.ts'
import { PcmSource } from '../pcm-source.ts'
import type { SampleSource } from '../sample-source.ts'

export function openSources(audio: ReadonlyMap<string, StoredAudio>): Map<string, SampleSource> {
  return new Map([...audio].map(([src, { blob, layout }]) => [src, new PcmSource(blobSource(blob), layout)]))
}
