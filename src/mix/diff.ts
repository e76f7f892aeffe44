import { LISTS, type Mix } from './mix.ts'
import type { OrderedMap } from './ordered-map.ts'

/** The parts of a mix that are compared key by key. `references` follows from the values and lanes, so it is left out. */
export const TABLES = [...LISTS, 'gangOf', 'values', 'automation'] as const
/** The parts that are compared whole. */
const FIELDS = ['name', 'sampleRate', 'loop', 'markers', 'panel', 'rest'] as const

export type Table = (typeof TABLES)[number]
export type Field = (typeof FIELDS)[number]

/** Where two mixes differ: the keys in each table, and the names of the other parts. */
export type MixDiff = { readonly [Name in Table]: readonly string[] } & { readonly fields: readonly Field[] }

export function diffMixes(before: Mix, after: Mix): MixDiff {
  const diff: Record<string, readonly string[]> = {
    fields: FIELDS.filter((field) => before[field] !== after[field]),
  }
  for (const table of TABLES) diff[table] = tableOf(after, table).keysChangedFrom(tableOf(before, table))
  return diff as MixDiff
}

export function tableOf(mix: Mix, table: Table): OrderedMap<unknown> {
  return mix[table]
}

export function isEmpty(diff: MixDiff): boolean {
  return !diff.fields.length && TABLES.every((table) => !diff[table].length)
}

/** Whether anything differs other than values and automation, which are all that moving a control can change. */
export function changesStructure(diff: MixDiff): boolean {
  return diff.fields.length > 0 || LISTS.some((list) => diff[list].length > 0)
}
