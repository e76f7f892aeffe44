import type { PcmLayout } from '../../media/pcm-layout.ts'
import { renameSources, sourceFaults } from '../../mix/edits/relink.ts'
import { DEFAULT_RATE } from '../../mix/limits.ts'
import { type Mix, sourcesOf } from '../../mix/mix.ts'
import { fileNameOf } from '../../mix/naming.ts'
import type { Imported } from '../audio-pool.ts'
import type { BrowserSession } from '../browser-session.ts'
import { type Problem, reasonOf } from '../problems.ts'
import type { ImportBatch } from './import-batch.ts'

/** What came of adding or loading. A file that fails does not stop the others. */
export interface ImportResult {
  /** The ids of the new channels. */
  readonly added: readonly string[]
  /** The files that could not be read, each with the reason. */
  readonly failed: readonly Problem[]
  /** What is amiss with those that could, as when one is cut off. */
  readonly warnings: readonly Problem[]
}

/** Puts a file that has come in into the mix, or throws the reason why not. `index` is its place among those given. */
export type ClipPlacement = (mix: Mix, src: string, layout: PcmLayout, index: number) => Mix

export function missingSources({ mix, pool }: BrowserSession): string[] {
  return sourcesOf(mix.peek()).filter((src) => !pool.has(src))
}

/** The audio of each request, at the mix's rate, or if the mix has none yet, at `wantedRate` or the first file's. */
export async function takeForMix(
  session: BrowserSession,
  batch: ImportBatch,
  stop: AbortSignal,
  wantedRate?: number,
): Promise<{ rate: number; results: (Imported | undefined)[] }> {
  let rate = session.fixedRate ?? wantedRate ?? (await batch.firstRate()) ?? DEFAULT_RATE
  await batch.convert(rate)
  // A redo may have brought back a mix of another rate in the meantime.
  while (rate !== (session.fixedRate ?? rate)) {
    rate = session.fixedRate!
    await batch.convert(rate)
  }
  const results = batch.take()
  stop.throwIfAborted()
  return { rate, results }
}

/** Why audio cannot stand for a missing source, in which case it is let go. If it can, the complaint about that goes. */
export function misfit(
  session: BrowserSession,
  src: string,
  { audio }: Imported,
  rate: number,
): string | undefined {
  const fault = sourceFaults(session.mix.peek(), rate, (each) =>
    each === src ? audio.layout : undefined,
  ).get(src)
  if (fault) void session.library.release(audio)
  else session.problems.dismiss(({ name }) => name === fileNameOf(src))
  return fault
}

/** The mix then calls the source by the new file's name, so that its mix file tells the truth. */
export async function relinkTo(
  session: BrowserSession,
  src: string,
  batch: ImportBatch,
  stop: AbortSignal,
): Promise<ImportResult> {
  const { rate, results } = await takeForMix(session, batch, stop)
  const [imported] = results
  const { name } = batch.jobs[0]!
  const reason = imported && misfit(session, src, imported, rate)
  if (!imported || reason)
    return { added: [], failed: reason ? [{ name, reason }] : batch.problems, warnings: [] }
  let mix = session.mix.peek()
  if (name === fileNameOf(src)) session.pool.set(src, imported)
  else mix = renameSources(mix, new Map([[src, session.pool.add(name, imported, new Set(sourcesOf(mix)))]]))
  session.edit(() => session.atRate(mix, rate), 'load', { audioChanged: true })
  return { added: [], failed: [], warnings: batch.warnings }
}

/** Gives the mix the audio of sources that it names already. */
export async function landSources(
  session: BrowserSession,
  batch: ImportBatch,
  stop: AbortSignal,
): Promise<ImportResult> {
  const { rate, results } = await takeForMix(session, batch, stop)
  const failed = batch.problems
  for (const [index, imported] of results.entries()) {
    if (!imported) continue
    const { name, src } = batch.jobs[index]!
    const reason = misfit(session, src!, imported, rate)
    if (reason) failed.push({ name, src, reason })
    else session.pool.set(src!, imported)
  }
  if (results.some(Boolean)) session.edit((mix) => session.atRate(mix, rate), 'load', { audioChanged: true })
  return { added: [], failed, warnings: batch.warnings }
}

/** For takes and pads, which go where their placer puts them. */
export async function placeEach(
  session: BrowserSession,
  place: ClipPlacement,
  batch: ImportBatch,
  stop: AbortSignal,
): Promise<ImportResult> {
  const { rate, results } = await takeForMix(session, batch, stop)
  const before = session.mix.peek()
  const used = new Set(sourcesOf(before))
  const missing = new Map(missingSources(session).map((src) => [fileNameOf(src), src]))
  const failed = batch.problems
  let mix = before
  for (const [index, imported] of results.entries()) {
    if (!imported) continue
    const { name } = batch.jobs[index]!
    const lost = missing.get(name)
    try {
      // A pad's missing sample comes back by its name.
      if (lost && [...before.pads.values()].some(({ src }) => src === lost) && missing.delete(name))
        session.pool.set(lost, imported)
      else mix = place(mix, session.pool.add(name, imported, used), imported.audio.layout, index)
      session.problems.dismiss((problem) => problem.name === name)
    } catch (error) {
      failed.push({ name, reason: reasonOf(error) })
    }
  }
  session.edit(() => (results.some(Boolean) ? session.atRate(mix, rate) : mix), 'load', {
    audioChanged: true,
  })
  const added = [...mix.channels.keys()].filter((id) => !before.channels.has(id))
  return { added, failed, warnings: batch.warnings }
}
