import { signal } from '@preact/signals-core'
import { blobSource } from '../../media/byte-source.ts'
import type { Download } from '../../media/download/download.ts'
import { type FileStore, HEAD_BYTES, type InputFile, inputFileOf } from '../../media/import/input-file.ts'
import { isAudio, type ScanInput, type ScanResult, scanInputs } from '../../media/import/scan-inputs.ts'
import { identifyHead } from '../../media/inspect/file-kind.ts'
import type { MediaLibrary } from '../../media/media-library.ts'
import { blobOfStream } from '../../media/store/blob-of-stream.ts'
import { fileNameOf } from '../../mix/naming.ts'
import { reasonOf } from '../problems.ts'
import type { ImportJob } from './import-batch.ts'

/** A file, or its URL. */
export type AudioInput = Blob | URL | string

export const BLOB_STORE: FileStore<Blob> = {
  bytesOf: blobSource,
  slice: (blob, start, end) => blob.slice(start, end),
  writeTemp: (stream) =>
    blobOfStream(
      stream,
      'The browser has too little storage to unzip it. Unzip it yourself, then add its files.',
    ),
}

export function pageUrl(url: URL | string): URL {
  return new URL(url, globalThis.document?.baseURI)
}

/** The file's name, with its folder if it came from a folder upload. */
export function pathOf(blob: Blob): string {
  return (blob as File).webkitRelativePath || (blob as File).name || 'audio'
}

function byFolder(inputs: readonly AudioInput[]): (ScanInput<Blob> | string)[] {
  const folders = new Map<string, InputFile<Blob>[]>()
  return inputs.flatMap((input): (ScanInput<Blob> | string)[] => {
    if (!(input instanceof Blob)) return [String(input)]
    const path = pathOf(input)
    const [, folder, inner] = /^([^/]+)\/(.+)$/s.exec(path) ?? []
    const inputFile = inputFileOf(BLOB_STORE, input, path, inner)
    if (!folder) return [inputFile]
    if (folders.get(folder)?.push(inputFile)) return []
    folders.set(folder, [inputFile])
    return [{ path: folder, contents: folders.get(folder)! }]
  })
}

/** Audio is returned while it is still downloading. Anything else, such as a zip, is downloaded completely first. */
async function inputFileOfDownload(download: Download, path: string, url: string): Promise<InputFile<Blob>> {
  const head = await download.read(0, HEAD_BYTES).catch(() => new Uint8Array())
  const kind = await identifyHead(head)
  if (kind && kind !== 'ZIP') {
    const { size } = await download.bytes()
    return { path, url, size, download, head: async () => head, open: () => download.blob }
  }
  void download.buffer.remove()
  const blob = await download.blob
  if (download.interrupted) throw new Error('The download was interrupted.')
  return { ...inputFileOf(BLOB_STORE, blob, path), url }
}

/** Fetches URLs, and expands folders and zips. Each URL, folder or loose file gets its own cancellable job. */
export function startScan(
  { downloads }: MediaLibrary,
  inputs: readonly AudioInput[],
  abortSignal: AbortSignal,
): { jobs: ImportJob[]; result: Promise<ScanResult<Blob>> } {
  const tasks = byFolder(inputs).map((input) => {
    const name = typeof input === 'string' ? fileNameOf(input) : input.path
    const own = new AbortController()
    const combined = AbortSignal.any([abortSignal, own.signal])
    const link = typeof input === 'string' ? { src: input } : undefined
    const progress = signal(0)
    const fetched = async (url: string): Promise<InputFile<Blob>> => {
      const download = downloads.download(pageUrl(url), combined)
      download.progress.subscribe((fraction) => {
        progress.value = fraction
      })
      return inputFileOfDownload(download, name, url)
    }
    const result = Promise.resolve(typeof input === 'string' ? fetched(input) : input)
      .then((each) => scanInputs(BLOB_STORE, [each], combined))
      .catch(
        (error): ScanResult<Blob> => ({
          files: [],
          failed: [{ name, reason: reasonOf(error), ...link }],
          warnings: [],
        }),
      )
    return { name, ...link, progress, cancel: (): void => own.abort(), own, result }
  })
  const result = Promise.all(tasks.map((task) => task.result)).then((results) => {
    abortSignal.throwIfAborted()
    const wanted = results.filter((_, index) => !tasks[index]!.own.signal.aborted)
    for (const { files } of wanted) for (const file of files) if (!isAudio(file)) file.download?.close()
    return {
      files: wanted.flatMap(({ files }) => files),
      failed: wanted.flatMap(({ failed }) => failed),
      warnings: wanted.flatMap(({ warnings }) => warnings),
    }
  })
  return { jobs: tasks, result }
}
