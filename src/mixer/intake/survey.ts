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

export const BLOBS: FileStore<Blob> = {
  bytesOf: blobSource,
  slice: (blob, start, end) => blob.slice(start, end),
  writeTemp: (stream) => blobOfStream(stream, 'The browser has no room to unpack it. Unpack the zip first.'),
}

export function pageUrl(url: URL | string): URL {
  return new URL(url, globalThis.document?.baseURI)
}

/** A file from a folder has the folder in its path. */
export function pathOf(blob: Blob): string {
  return (blob as File).webkitRelativePath || (blob as File).name || 'audio'
}

function byFolder(inputs: readonly AudioInput[]): (ScanInput<Blob> | string)[] {
  const folders = new Map<string, InputFile<Blob>[]>()
  return inputs.flatMap((input): (ScanInput<Blob> | string)[] => {
    if (!(input instanceof Blob)) return [String(input)]
    const path = pathOf(input)
    const [, folder, inner] = /^([^/]+)\/(.+)$/s.exec(path) ?? []
    const arrival = inputFileOf(BLOBS, input, path, inner)
    if (!folder) return [arrival]
    if (folders.get(folder)?.push(arrival)) return []
    folders.set(folder, [arrival])
    return [{ path: folder, contents: folders.get(folder)! }]
  })
}

/** Audio is handed on as it arrives. Anything else, such as a zip, must be whole to be looked into. */
async function arrivalFrom(download: Download, path: string, url: string): Promise<InputFile<Blob>> {
  const head = await download.read(0, HEAD_BYTES).catch(() => new Uint8Array())
  const kind = await identifyHead(head)
  if (kind && kind !== 'ZIP') {
    const { size } = await download.bytes()
    return { path, url, size, download, head: async () => head, open: () => download.blob }
  }
  void download.buffer.remove()
  const blob = await download.blob
  if (download.interrupted) throw new Error('Its download broke off.')
  return { ...inputFileOf(BLOBS, blob, path), url }
}

/** Fetches URLs, and looks into folders and zips. Each thing that was given is a job of its own. */
export function survey(
  { downloads }: MediaLibrary,
  inputs: readonly AudioInput[],
  stop: AbortSignal,
): { jobs: ImportJob[]; result: Promise<ScanResult<Blob>> } {
  const tasks = byFolder(inputs).map((given) => {
    const name = typeof given === 'string' ? fileNameOf(given) : given.path
    const own = new AbortController()
    const either = AbortSignal.any([stop, own.signal])
    const link = typeof given === 'string' ? { src: given } : undefined
    const progress = signal(0)
    const fetched = async (url: string): Promise<InputFile<Blob>> => {
      const download = downloads.download(pageUrl(url), either)
      download.progress.subscribe((fraction) => {
        progress.value = fraction
      })
      return arrivalFrom(download, name, url)
    }
    const result = Promise.resolve(typeof given === 'string' ? fetched(given) : given)
      .then((each) => scanInputs(BLOBS, [each], either))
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
    stop.throwIfAborted()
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
