import { diffMixes } from '../../mix/diff.ts'
import { sourceErrors } from '../../mix/edits/relink.ts'
import { DraftEdit } from '../../mix/file/draft-edit.ts'
import { keyWarnings } from '../../mix/file/misspelt-keys.ts'
import { alteredDraft, type MixChange } from '../../mix/file/mix-draft.ts'
import { EMPTY_MIX, type Mix, sourcesOf } from '../../mix/mix.ts'
import { fileNameOf } from '../../mix/naming.ts'
import { OrderedMap } from '../../mix/ordered-map.ts'
import { busOrder, rewiresBuses } from '../../mix/plan/routing.ts'
import type { BrowserSession } from '../browser-session.ts'
import { convertForMix, type ImportResult } from './apply-import.ts'
import type { ImportBatch } from './import-batch.ts'

/** A `mixer.edit` call that has been validated, but not yet applied. */
export interface PreparedEdit {
  readonly edit: DraftEdit
  readonly base: Mix
  /** The result of applying the edit to `base`. */
  readonly preview: Mix
  /** The files that must be fetched first. */
  readonly newSources: readonly string[]
}

/** A mix of only the channels and pads that an edit adds or changes. */
function changedChannelsAndPads({ parts }: DraftEdit, mix: Mix): Mix {
  const only = <T>(list: OrderedMap<T>, items: readonly { id: string }[]): OrderedMap<T> =>
    OrderedMap.from(items.map(({ id }) => [id, list.get(id)!]))
  return { ...EMPTY_MIX, channels: only(mix.channels, parts.channels), pads: only(mix.pads, parts.pads) }
}

/** Runs the caller's function on a draft. Throws if the result is not a valid mix. */
export function prepareEdit(session: BrowserSession, change: MixChange): PreparedEdit {
  session.throwIfDisposed()
  const base = session.mix.peek()
  const edit = new DraftEdit(base, alteredDraft(base, change))
  const preview = edit.applyTo(base)
  if (base.sampleRate !== undefined && preview.sampleRate !== base.sampleRate)
    throw new Error('An edit cannot change the sample rate. Load the mix with the new rate instead.')
  if (rewiresBuses({ before: base, after: preview, diff: diffMixes(base, preview) })) busOrder(preview)
  const newSources = sourcesOf(changedChannelsAndPads(edit, preview)).filter(
    (src) => !session.pool.has(src) && !session.usesSource(src),
  )
  return { edit, base, preview, newSources }
}

/** `sampleRate` is that of the new audio, if there is any. */
export function applyEdit(
  session: BrowserSession,
  { edit, base, preview }: PreparedEdit,
  sampleRate?: number,
): ImportResult {
  const before = session.mix.peek()
  const edited = before === base ? preview : edit.applyTo(before)
  const after = sampleRate ? session.withSampleRate(edited, sampleRate) : edited
  session.edit(() => after, 'api', { audioChanged: sampleRate !== undefined })

  const errors = sourceErrors(changedChannelsAndPads(edit, after), session.sampleRate, (src) =>
    session.platform.shapeOf(src),
  )
  const { parts } = edit
  return {
    added: parts.channels.flatMap(({ id }) => (before.channels.has(id) ? [] : [id])),
    failed: [...errors].map(([src, reason]) => ({ name: fileNameOf(src), reason })),
    warnings: newKeyWarnings(edit, before, after).map((reason) => ({ name: 'The mix file', reason })),
  }
}

/** Applies the edit only after its new audio is playable, so that no channel goes silent during the download. */
export async function importAndApplyEdit(
  session: BrowserSession,
  prepared: PreparedEdit,
  batch: ImportBatch,
  abortSignal: AbortSignal,
): Promise<ImportResult> {
  const { newSources, preview } = prepared
  if (!newSources.length) return applyEdit(session, prepared)
  const { rate, results } = await convertForMix(session, batch, abortSignal, preview.sampleRate)
  for (const [index, imported] of results.entries())
    if (imported) session.pool.set(newSources[index]!, imported)
  try {
    const { added, failed, warnings } = applyEdit(session, prepared, results.some(Boolean) ? rate : undefined)
    return { added, failed: [...batch.problems, ...failed], warnings: [...warnings, ...batch.warnings] }
  } catch (error) {
    // The mix changed during the import, and the edit is no longer valid. Release the audio that was imported for it.
    session.refreshAudio()
    throw error
  }
}

/**
 * Warnings about misspelt keys that this edit introduced. They cite list indexes, so they need a search of the whole
 * mix, which is done only if the changed parts have such a key.
 */
function newKeyWarnings({ parts }: DraftEdit, before: Mix, after: Mix): string[] {
  if (!keyWarnings({ ...parts, rest: parts }).length) return []
  const known = new Set(keyWarnings(before))
  return keyWarnings(after).filter((warning) => !known.has(warning))
}
