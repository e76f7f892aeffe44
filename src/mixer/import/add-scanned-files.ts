import type { FileRole } from '../../media/import/file-role.ts'
import { isAudio, type ScannedFile, type ScanResult } from '../../media/import/scan-inputs.ts'
import type { FileShape } from '../../mix/edits/channel-edits.ts'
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

/** Moves the clips of these channels (by default, of all channels) to their files' BWF time stamps. */
export function placedByStamps({ pool }: BrowserSession, mix: Mix, ids?: readonly string[]): Mix {
  const chosen = ids && new Set(ids.flatMap((id) => mix.channels.get(id)?.clips ?? []))
  return placeByStamps(mix, (clip) =>
    chosen?.has(clip) === false ? undefined : pool.get(clip.src)?.audio.layout.notes?.stampSeconds,
  )
}

/**
 * Matches files to the mix's missing sources. A file in a folder that matches a source already loaded is not reused for
 * a missing one.
 */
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
  ignored: 'It is an operating system file, not audio.',
}

/**
 * Reports files that were given individually but are not audio. System files such as `._kick.wav` are skipped silently
 * if there is also audio.
 */
function nonAudioProblems({ files }: ScanResult<Blob>): Problem[] {
  const unreportedRole = files.some(isAudio) ? 'ignored' : undefined
  return files.flatMap((file) => {
    const reason = file.innerPath === undefined && file.role !== unreportedRole && NOT_AUDIO[file.role]
    return reason ? [{ name: displayName(file), reason }] : []
  })
}

/**
 * Relinks missing sources, and adds the other audio files as channels. `batch` holds the scan's audio files, in order.
 */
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
  // If a folder supplies a missing file, its other files are probably existing sources or unused takes, so they are not
  // added.
  const isRelinkFolder = [...relinks.keys()].some(({ innerPath }) => innerPath !== undefined)
  const isNew = (file: ScannedFile<Blob>): boolean =>
    !relinks.has(file) && !(isRelinkFolder && file.innerPath !== undefined)
  for (const [index, file] of files.entries())
    if (!isNew(file) && !relinks.has(file)) batch.jobs[index]!.cancel()

  function checkChannelLimit(
    shapeOf: (file: ScannedFile<Blob>, index: number) => FileShape | undefined,
  ): Problem | undefined {
    const counted = files.flatMap((file, index) => {
      const shape = isNew(file) && shapeOf(file, index)
      return shape ? [{ ...shape, path: file.path }] : []
    })
    const reason = channelLimitError(session.mix.peek(), counted)
    return reason
      ? { name: files.length > 1 ? `${files.length} files` : displayName(files[0]!), reason }
      : undefined
  }
  // Check the limit by file count first, which needs no unzipping, and then by the channel counts in the headers.
  const limitProblem =
    checkChannelLimit(({ role }) => (role === 'audio' ? { channels: 1 } : undefined)) ??
    (await batch.formats().then((formats) => checkChannelLimit((_, index) => formats[index])))
  if (limitProblem) return { added: [], failed: [...failed, limitProblem], warnings }

  const { rate, results } = await convertForMix(session, batch, abortSignal)
  const before = session.mix.peek()
  const used = new Set(sourcesOf(before))
  // Check again, because channels may have been added during the conversion.
  const lateLimitProblem = checkChannelLimit((_, index) => results[index]?.audio.layout)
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
