import type { FileRole } from '../../media/import/file-role.ts'
import { isAudio, type ScannedFile, type ScanResult } from '../../media/import/scan-inputs.ts'
import { arrange, channelLimitError, placeByStamps } from '../../mix/edits/arrange.ts'
import { type Mix, sourcesOf } from '../../mix/mix.ts'
import { fileNameOf } from '../../mix/naming.ts'
import { matchSources } from '../../mix/paths.ts'
import type { BrowserSession } from '../browser-session.ts'
import type { Problem } from '../problems.ts'
import type { ImportBatch } from './import-batch.ts'
import { type ImportResult, misfit, missingSources, takeForMix } from './landing.ts'

export function shownName({ innerPath, path }: ScannedFile<Blob>): string {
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
function relinksAmong(
  session: BrowserSession,
  files: readonly ScannedFile<Blob>[],
): Map<ScannedFile<Blob>, string> {
  const missing = missingSources(session)
  const alone = files.filter(({ innerPath }) => innerPath === undefined)
  const matches = new Map([
    ...matchSources(missing, alone),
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
function strays({ files }: ScanResult<Blob>): Problem[] {
  const quiet = files.some(isAudio) ? 'ignored' : undefined
  return files.flatMap((file) => {
    const reason = file.innerPath === undefined && file.role !== quiet && NOT_AUDIO[file.role]
    return reason ? [{ name: shownName(file), reason }] : []
  })
}

/** Brings back missing files, and makes channels of the rest. The batch is of the gathered audio, in its order. */
export async function addFound(
  session: BrowserSession,
  gathered: ScanResult<Blob>,
  batch: ImportBatch,
  { stamps, stop }: { readonly stamps: boolean; readonly stop: AbortSignal },
): Promise<ImportResult> {
  const files = gathered.files.filter(isAudio)
  const failed = [...gathered.failed, ...strays(gathered)]
  const { warnings } = gathered
  const relinks = relinksAmong(session, files)
  // A folder that is brought for its missing files holds the mix's other files too, and takes that it does not use.
  const searched = [...relinks.keys()].some(({ innerPath }) => innerPath !== undefined)
  const isNew = (file: ScannedFile<Blob>): boolean =>
    !relinks.has(file) && !(searched && file.innerPath !== undefined)
  for (const [index, file] of files.entries())
    if (!isNew(file) && !relinks.has(file)) batch.jobs[index]!.cancel()

  function refusal(
    channelsOf: (file: ScannedFile<Blob>, index: number) => number | undefined,
  ): Problem | undefined {
    const counted = files.flatMap((file, index) => {
      const channels = isNew(file) && channelsOf(file, index)
      return channels ? [{ path: file.path, channels }] : []
    })
    const reason = channelLimitError(session.mix.peek(), counted)
    return reason
      ? { name: files.length > 1 ? `${files.length} files` : shownName(files[0]!), reason }
      : undefined
  }
  // First by their number, which needs nothing to be unpacked, and then by their headers.
  const early =
    refusal(({ role }) => Number(role === 'audio')) ??
    (await batch.formats().then((formats) => refusal((_, index) => formats[index]?.channels)))
  if (early) return { added: [], failed: [...failed, early], warnings }

  const { rate, results } = await takeForMix(session, batch, stop)
  const before = session.mix.peek()
  const used = new Set(sourcesOf(before))
  // Channels may have been made meanwhile.
  const late = refusal((_, index) => results[index]?.audio.layout.channels)
  const arriving = files.flatMap((file, index) => {
    const imported = results[index]
    if (!imported) return []
    const lost = relinks.get(file)
    session.problems.dismiss(({ name }) => name === shownName(file))
    if (!lost) {
      const src = session.pool.add(file.url ?? file.innerPath ?? file.path, imported, used)
      return [{ ...imported.audio.layout, path: file.path, src }]
    }
    const reason = misfit(session, lost, imported, rate)
    if (reason) failed.push({ name: shownName(file), reason })
    else session.pool.set(lost, imported)
    return []
  })
  const arranged = late ? before : arrange(before, arriving)
  const added = [...arranged.channels.keys()].filter((id) => !before.channels.has(id))
  const mix = stamps ? placedByStamps(session, arranged, added) : arranged
  if (results.some(Boolean)) session.edit(() => session.atRate(mix, rate), 'load', { audioChanged: true })
  return {
    added,
    failed: [...failed, ...batch.problems, ...(late ? [late] : [])],
    warnings: [...warnings, ...batch.warnings],
  }
}
