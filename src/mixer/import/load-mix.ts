import { readDocument } from '../../media/import/file-role.ts'
import { type InputFile, inputFileOf } from '../../media/import/input-file.ts'
import { folderOf, type ScanResult, scanInputs, shallowestMixes } from '../../media/import/scan-inputs.ts'
import { sourceErrors } from '../../mix/edits/relink.ts'
import { keyWarnings } from '../../mix/file/misspelt-keys.ts'
import { parseMixBytes } from '../../mix/file/mix-file.ts'
import { DEFAULT_RATE } from '../../mix/limits.ts'
import { type Mix, sourcesOf } from '../../mix/mix.ts'
import { fileNameOf, isUrl, sourceUrl } from '../../mix/naming.ts'
import { matchSources } from '../../mix/paths.ts'
import { checkClipOverlap } from '../../mix/plan/clip-overlap.ts'
import type { BrowserSession } from '../browser-session.ts'
import { type Problem, reasonOf } from '../problems.ts'
import type { ImportResult } from './apply-import.ts'
import type { ImportBatch, ImportRequest } from './import-batch.ts'
import { BLOB_STORE, pageUrl, pathOf } from './start-scan.ts'

/**
 * A parsed mix, and where to find its audio. With neither `files` nor `baseUrl`, audio that is already loaded is
 * reused.
 */
export interface MixToLoad {
  readonly mix: Mix
  readonly files?: readonly InputFile<Blob>[]
  /** The mix file's folder among the paths of `files`. */
  readonly folder?: string
  readonly baseUrl?: URL | string
  readonly failed?: readonly Problem[]
  readonly warnings?: readonly Problem[]
  /** It comes from the browser's own storage, so it opens even if it is beyond a limit. */
  readonly isRestored?: boolean
}

type SourceRequest = ImportRequest & { readonly src: string }

const MISSING = 'It is missing. Relink it on its strip, or add the file or its folder.'

/** Parses the mix file among the scanned files. Throws if there is none. */
export async function readMixFromScan({ files, failed }: ScanResult<Blob>): Promise<MixToLoad> {
  const [first, ...others] = shallowestMixes(files)
  // If no file looks like a mix, parse the given file anyway, so that the error says what is wrong with it.
  const file = first ?? (files[0]?.role === 'zip' ? undefined : files[0])
  if (!file) throw new Error(failed[0]?.reason ?? 'The zip holds no mix file. Add it as audio instead.')
  if (file.role === 'audio') throw new Error('This is audio, not a mix file. Add it instead.')
  const reason = `Only one mix can be open, so ${fileNameOf(file.path)} was opened instead.`
  return {
    mix: await parseMixBytes(await readDocument(BLOB_STORE, file)),
    files,
    folder: folderOf(file),
    failed,
    warnings: others.map(({ path }) => ({ name: fileNameOf(path), reason })),
  }
}

/** Reads a mix from an object, a Blob or a URL, and scans the `files` that came with it. */
export async function readMixSource(
  { library }: BrowserSession,
  source: Mix | Blob | URL,
  { files, baseUrl }: { readonly files?: readonly Blob[]; readonly baseUrl?: URL | string },
  abortSignal: AbortSignal,
): Promise<MixToLoad> {
  const scanBlobs = (blobs: readonly Blob[]): Promise<ScanResult<Blob>> =>
    scanInputs(
      BLOB_STORE,
      blobs.map((blob) => inputFileOf(BLOB_STORE, blob, pathOf(blob))),
      abortSignal,
    )
  const fetchMix = (url: URL): Promise<Blob> =>
    library.downloads.fetchBlob(url, abortSignal).catch((cause) => {
      abortSignal.throwIfAborted()
      throw new Error(`The mix at ${url} did not load. ${reasonOf(cause)}`, { cause })
    })
  const audio = files && (await scanBlobs(files))
  if (!(source instanceof URL || source instanceof Blob)) return { mix: source, ...audio, baseUrl }
  const found = await scanBlobs([source instanceof URL ? await fetchMix(source) : source])
  const opened = await readMixFromScan(found)
  const bundled = found.files[0]!.role === 'zip'
  return {
    ...opened,
    files: bundled ? [...found.files, ...(audio?.files ?? [])] : audio?.files,
    baseUrl: baseUrl ?? (source instanceof URL && !bundled ? source : undefined),
  }
}

export function urlRequest({ pads }: Mix, src: string, from: URL): SourceRequest {
  return {
    src,
    name: fileNameOf(src),
    from,
    needsCompleteFile: [...pads.values()].some((pad) => pad.src === src),
  }
}

/** One import request for each of the mix's sources, except those for which there is no file and no URL. */
export function requestsFor(
  session: BrowserSession,
  { mix, files, folder, baseUrl }: MixToLoad,
): SourceRequest[] {
  const sources = sourcesOf(mix)
  const given = matchSources(sources, files ?? [], folder)
  return sources.flatMap((src): SourceRequest[] => {
    const name = fileNameOf(src)
    const isOpen = baseUrl === undefined && !files
    const earlier = isOpen ? session.pool.get(src) : undefined
    if (given.has(src)) return [{ src, name, from: given.get(src)! }]
    // The unfinished download is cancelled with the previous mix, so start a new one.
    if (earlier?.downloading) return [urlRequest(mix, src, earlier.url!)]
    if (earlier) return [{ src, name, from: earlier.file, earlier }]
    return !files || isUrl(src) || baseUrl
      ? [urlRequest(mix, src, sourceUrl(src, pageUrl(baseUrl ?? '')))]
      : []
  })
}

export async function importAndLoadMix(
  session: BrowserSession,
  { mix, failed = [], warnings = [], isRestored }: MixToLoad,
  requests: readonly SourceRequest[],
  batch: ImportBatch,
  abortSignal: AbortSignal,
): Promise<ImportResult> {
  const rate = session.hostRate ?? mix.sampleRate ?? (await batch.firstRate())
  await Promise.all([batch.convert(rate ?? DEFAULT_RATE), session.loadHrtfIfNeeded(mix)])
  const results = batch.takeResults()
  abortSignal.throwIfAborted()
  const audio = new Map(requests.flatMap(({ src }, index) => (results[index] ? [[src, results[index]]] : [])))
  if (!isRestored) checkClipOverlap(mix, rate ?? DEFAULT_RATE, (src) => audio.get(src)?.audio.layout)
  const requested = new Set(requests.map(({ src }) => src))
  const errors = [
    ...sourcesOf(mix).flatMap((src) => (requested.has(src) ? [] : [[src, MISSING] as const])),
    ...sourceErrors(mix, rate ?? DEFAULT_RATE, (src) => audio.get(src)?.audio.layout),
  ]
  session.loadWithAudio(rate ? session.withSampleRate(mix, rate) : mix, audio)
  return {
    added: [...mix.channels.keys()],
    failed: [
      ...failed,
      ...batch.problems,
      ...errors.map(([src, reason]) => ({ name: fileNameOf(src), reason })),
    ],
    warnings: [
      ...warnings,
      ...keyWarnings(mix).map((reason) => ({ name: 'The mix file', reason })),
      ...batch.warnings,
    ],
  }
}
