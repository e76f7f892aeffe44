import type { PcmLayout } from '../../media/pcm-layout.ts'
import { renameSources, sourceErrors } from '../../mix/edits/relink.ts'
import { DEFAULT_RATE } from '../../mix/limits.ts'
import { type Mix, sourcesOf } from '../../mix/mix.ts'
import { fileNameOf } from '../../mix/naming.ts'
import type { ImportedAudio } from '../audio-pool.ts'
import type { BrowserSession } from '../browser-session.ts'
import { type Problem, reasonOf } from '../problems.ts'
import type { ImportBatch } from './import-batch.ts'

/** The result of adding files or loading a mix. A file that fails does not stop the others. */
export interface ImportResult {
  /** The ids of the new channels. */
  readonly added: readonly string[]
  /** The files that could not be read, each with the reason. */
  readonly failed: readonly Problem[]
  /** Problems with files that were read anyway, such as a truncated file. */
  readonly warnings: readonly Problem[]
}

/** Adds an imported file to the mix, or throws if it cannot. `index` is the file's position among the inputs. */
export type ClipPlacement = (mix: Mix, src: string, layout: PcmLayout, index: number) => Mix

export function missingSources({ mix, pool }: BrowserSession): string[] {
  return sourcesOf(mix.peek()).filter((src) => !pool.has(src))
}

/**
 * Converts the batch to the mix's sample rate. If the mix has none yet, it uses `wantedRate`, or else the first file's
 * rate.
 */
export async function convertForMix(
  session: BrowserSession,
  batch: ImportBatch,
  abortSignal: AbortSignal,
  wantedRate?: number,
): Promise<{ rate: number; results: (ImportedAudio | undefined)[] }> {
  let rate = session.fixedRate ?? wantedRate ?? (await batch.firstRate()) ?? DEFAULT_RATE
  await batch.convert(rate)
  // A redo may have brought back a mix of another rate in the meantime.
  while (rate !== (session.fixedRate ?? rate)) {
    rate = session.fixedRate!
    await batch.convert(rate)
  }
  const results = batch.takeResults()
  abortSignal.throwIfAborted()
  return { rate, results }
}

/**
 * Checks that audio can replace a missing source. If not, it releases the audio and returns the reason. If so, it
 * dismisses the source's problems.
 */
export function checkReplacement(
  session: BrowserSession,
  src: string,
  { audio }: ImportedAudio,
  rate: number,
): string | undefined {
  const error = sourceErrors(session.mix.peek(), rate, (each) =>
    each === src ? audio.layout : undefined,
  ).get(src)
  if (error) void session.library.release(audio)
  else session.problems.dismiss(({ name }) => name === fileNameOf(src))
  return error
}

/**
 * Replaces a missing source with the batch's one file. The source takes that file's name, so that a saved mix refers to
 * the right file.
 */
export async function importAndRelink(
  session: BrowserSession,
  src: string,
  batch: ImportBatch,
  abortSignal: AbortSignal,
): Promise<ImportResult> {
  const { rate, results } = await convertForMix(session, batch, abortSignal)
  const [imported] = results
  const { name } = batch.jobs[0]!
  const reason = imported && checkReplacement(session, src, imported, rate)
  if (!imported || reason)
    return { added: [], failed: reason ? [{ name, reason }] : batch.problems, warnings: [] }
  let mix = session.mix.peek()
  if (name === fileNameOf(src)) session.pool.set(src, imported)
  else mix = renameSources(mix, new Map([[src, session.pool.add(name, imported, new Set(sourcesOf(mix)))]]))
  session.edit(() => session.withSampleRate(mix, rate), 'load', { audioChanged: true })
  return { added: [], failed: [], warnings: batch.warnings }
}

/** Imports the audio for sources that the mix already refers to. */
export async function importSources(
  session: BrowserSession,
  batch: ImportBatch,
  abortSignal: AbortSignal,
): Promise<ImportResult> {
  const { rate, results } = await convertForMix(session, batch, abortSignal)
  const failed = batch.problems
  for (const [index, imported] of results.entries()) {
    if (!imported) continue
    const { name, src } = batch.jobs[index]!
    const reason = checkReplacement(session, src!, imported, rate)
    if (reason) failed.push({ name, src, reason })
    else session.pool.set(src!, imported)
  }
  if (results.some(Boolean))
    session.edit((mix) => session.withSampleRate(mix, rate), 'load', { audioChanged: true })
  return { added: [], failed, warnings: batch.warnings }
}

/** Imports each file and passes it to `place`. Used for recorded takes and for pads. */
export async function importAndPlace(
  session: BrowserSession,
  place: ClipPlacement,
  batch: ImportBatch,
  abortSignal: AbortSignal,
): Promise<ImportResult> {
  const { rate, results } = await convertForMix(session, batch, abortSignal)
  const before = session.mix.peek()
  const used = new Set(sourcesOf(before))
  const missing = new Map(missingSources(session).map((src) => [fileNameOf(src), src]))
  const failed = batch.problems
  let mix = before
  for (const [index, imported] of results.entries()) {
    if (!imported) continue
    const { name } = batch.jobs[index]!
    const missingSrc = missing.get(name)
    try {
      // A file with the name of a pad's missing sample relinks that sample.
      if (
        missingSrc &&
        [...before.pads.values()].some(({ src }) => src === missingSrc) &&
        missing.delete(name)
      )
        session.pool.set(missingSrc, imported)
      else mix = place(mix, session.pool.add(name, imported, used), imported.audio.layout, index)
      session.problems.dismiss((problem) => problem.name === name)
    } catch (error) {
      failed.push({ name, reason: reasonOf(error) })
    }
  }
  session.edit(() => (results.some(Boolean) ? session.withSampleRate(mix, rate) : mix), 'load', {
    audioChanged: true,
  })
  const added = [...mix.channels.keys()].filter((id) => !before.channels.has(id))
  return { added, failed, warnings: batch.warnings }
}
