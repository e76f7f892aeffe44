import type { FileRole } from '../../media/import/file-role.ts'
import { isAudio, type ScannedFile, type ScanResult } from '../../media/import/scan-inputs.ts'
import { addFileChannels, channelLimitError, placeByStamps } from '../../mix/edits/file-channels.ts'
import { type Mix, sourcesOf } from '../../mix/mix.ts'
import { fileNameOf } from '../../mix/naming.ts'
import { matchSources } from '../../mix/paths.ts'
import type { BrowserSession } from '../browser-session.ts'
import type { Problem } from '../problems.ts'
import { checkReplacement, convertForMix, type ImportResult, missingSources } from './apply-import.ts'
import type { ImportBatch } from './import-batch.ts'

export function displayName({ innerPath, path }: ScannedFile<Blob>): string {
  return innerPath ?? fileNameOf(path)
}

/** The clips of these channels, or of all, at the times that their files were recorded. */
export function placedByStamps({ pool }: BrowserSession, mix: Mix, ids?: readonly string[]): Mix {
  const chosen = ids && new Set(ids.flatMap((id) => mix.channels.get(id)?.clips ?? []))
  return placeByStamps(mix, (clip) =>
    chosen?.has(clip) === false ? undefined : pool.get(clip.src)?.audio.layout.notes?.stampSeconds,
  )
}

/** The missing source that each file stands for. In a folder, a file that the mix has already stands for no other. */
function findRelinks(
  session: BrowserSession,
  files: readonly ScannedFile<Blob>[],
): Map<ScannedFile<Blob>, string> {
  const missing = missingSources(session)
  const looseFiles = files.filter(({ innerPath }) => innerPath === undefined)
  const matches = new Map([
    ...matchSources(missing, looseFiles),
    ...matchSources(sourcesOf(session.mix.peek()), files),
  ])
  return new Map(missing.flatMap((src) => (matches.has(src) ? [[matches.get(src)!, src] as const] : [])))
}

const NOT_AUDIO: Partial<Record<FileRole, string>> = {
  mix: 'It is a mix file, not audio. Load it instead.',
  document: 'It is JSON, not audio.',
  ignored: 'It is a file of the system’s own, not audio.',
}

/** What was given by itself and is no audio. A `._` file that was swept up with audio needs no word. */
function nonAudioProblems({ files }: ScanResult<Blob>): Problem[] {
  const unreportedRole = files.some(isAudio) ? 'ignored' : undefined
  return files.flatMap((file) => {
    const reason = file.innerPath === undefined && file.role !== unreportedRole && NOT_AUDIO[file.role]
    return reason ? [{ name: displayName(file), reason }] : []
  })
}

/** Brings back missing files, and makes channels of the rest. The batch is of the gathered audio, in its order. */
export async function addScannedFiles(
  session: BrowserSession,
  scan: ScanResult<Blob>,
  batch: ImportBatch,
  { stamps, abortSignal }: { readonly stamps: boolean; readonly abortSignal: AbortSignal },
): Promise<ImportResult> {
  const files = scan.files.filter(isAudio)
  const failed = [...scan.failed, ...nonAudioProblems(scan)]
  const { warnings } = scan
  const relinks = findRelinks(session, files)
  // A folder that is brought for its missing files holds the mix's other files too, and takes that it does not use.
  const isRelinkFolder = [...relinks.keys()].some(({ innerPath }) => innerPath !== undefined)
  const isNew = (file: ScannedFile<Blob>): boolean =>
    !relinks.has(file) && !(isRelinkFolder && file.innerPath !== undefined)
  for (const [index, file] of files.entries())
    if (!isNew(file) && !relinks.has(file)) batch.jobs[index]!.cancel()

  function checkChannelLimit(
    channelsOf: (file: ScannedFile<Blob>, index: number) => number | undefined,
  ): Problem | undefined {
    const counted = files.flatMap((file, index) => {
      const channels = isNew(file) && channelsOf(file, index)
      return channels ? [{ path: file.path, channels }] : []
    })
    const reason = channelLimitError(session.mix.peek(), counted)
    return reason
      ? { name: files.length > 1 ? `${files.length} files` : displayName(files[0]!), reason }
      : undefined
  }
  // First by their number, which needs nothing to be unpacked, and then by their headers.
  const limitProblem =
    checkChannelLimit(({ role }) => Number(role === 'audio')) ??
    (await batch.formats().then((formats) => checkChannelLimit((_, index) => formats[index]?.channels)))
  if (limitProblem) return { added: [], failed: [...failed, limitProblem], warnings }

  const { rate, results } = await convertForMix(session, batch, abortSignal)
  const before = session.mix.peek()
  const used = new Set(sourcesOf(before))
  // Channels may have been made meanwhile.
  const lateLimitProblem = checkChannelLimit((_, index) => results[index]?.audio.layout.channels)
  const downloading = files.flatMap((file, index) => {
    const imported = results[index]
    if (!imported) return []
    const missingSrc = relinks.get(file)
    session.problems.dismiss(({ name }) => name === displayName(file))
    if (!missingSrc) {
      const src = session.pool.add(file.url ?? file.innerPath ?? file.path, imported, used)
      return [{ ...imported.audio.layout, path: file.path, src }]
    }
    const reason = checkReplacement(session, missingSrc, imported, rate)
    if (reason) failed.push({ name: displayName(file), reason })
    else session.pool.set(missingSrc, imported)
    return []
  })
  const arranged = lateLimitProblem ? before : addFileChannels(before, downloading)
  const added = [...arranged.channels.keys()].filter((id) => !before.channels.has(id))
  const mix = stamps ? placedByStamps(session, arranged, added) : arranged
  if (results.some(Boolean))
    session.edit(() => session.withSampleRate(mix, rate), 'load', { audioChanged: true })
  return {
    added,
    failed: [...failed, ...batch.problems, ...(lateLimitProblem ? [lateLimitProblem] : [])],
    warnings: [...warnings, ...batch.warnings],
  }
}
