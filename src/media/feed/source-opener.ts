import { type ByteSource, blobSource } from '../byte-source.ts'
import type { PcmLayout, StoredAudio } from '../pcm-layout.ts'
import { PcmSource } from '../pcm-source.ts'
import { NotDownloadedError, type SampleSource } from '../sample-source.ts'
import type { PrivateFileReader } from '../store/private-file-reader.ts'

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

/** A source that can be used at once. Its first reads wait until `opening` has resolved. */
function whenOpen({ channels, frames, tracks }: PcmLayout, opening: Promise<SampleSource>): SampleSource {
  let open: SampleSource | undefined
  void opening.then((source) => (open = source))
  return {
    channels,
    frames,
    tracks,
    read: (channel, startFrame, into) =>
      open
        ? open.read(channel, startFrame, into)
        : opening.then((source) => source.read(channel, startFrame, into)),
    close: () => opening.then((source) => source.close?.()),
  }
}

/** Opens audio in a worker: directly if it is in private storage and that file is free, and otherwise by its Blob. */
export class SourceOpener {
  readonly #readDownload: ReadDownload | undefined
  #privateFiles: Promise<PrivateFileReader> | undefined

  constructor(readDownload?: ReadDownload) {
    this.#readDownload = readDownload
  }

  open(audio: StoredAudio): SampleSource {
    const { privateFile, layout } = audio
    const fromBlob = (): SampleSource => new PcmSource(bytesOf(audio, this.#readDownload), layout)
    if (!privateFile) return fromBlob()
    // An embed that plays WAV files by URL stores none, so it never fetches this.
    this.#privateFiles ??= import('../store/private-file-reader.ts').then(
      ({ PrivateFileReader }) => new PrivateFileReader(),
    )
    return whenOpen(
      layout,
      this.#privateFiles.then((reader) => reader.open(privateFile, layout)).catch(fromBlob),
    )
  }
}
