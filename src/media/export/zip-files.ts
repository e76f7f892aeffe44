import { BlobReader, ZipWriter } from '@zip.js/zip.js/lib/zip-core.js'

export interface ZipEntry {
  readonly name: string
  readonly blob: Blob
  /** Called once it is in the archive. */
  done(): Promise<void>
}

/** Streams the files `to` a writable, which is left open. They are stored, not compressed, with Zip64 past 4 GB. */
export async function zipFiles(
  entries: readonly ZipEntry[],
  to: WritableStream<Uint8Array>,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<void> {
  // zip.js would start its workers from blob: URLs, which `script-src 'self'` blocks.
  const zip = new ZipWriter(to, { level: 0, useWebWorkers: false, preventClose: true, signal })
  for (const [index, { name, blob, done }] of entries.entries()) {
    const onprogress = (bytes: number): undefined =>
      void onProgress((index + bytes / blob.size) / entries.length)
    await zip.add(name, new BlobReader(blob), { onprogress })
    await done()
  }
  await zip.close(undefined, { preventClose: true })
}
