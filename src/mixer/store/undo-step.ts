import { changesStructure, type Field, TABLES, type Table, tableOf } from '../../mix/diff.ts'
import { LISTED_KINDS, type Mix, OWNER_LISTS } from '../../mix/mix.ts'
import type { Entry } from '../../mix/ordered-map.ts'
import { parseAddress } from '../../mix/parameters/address.ts'
import { ownerPath } from '../../mix/parameters/builders.ts'
import { reindexed, targetOf } from '../../mix/parameters/values.ts'
import { rewiresBuses } from '../../mix/plan/routing.ts'
import { sourcesTouched } from './affected.ts'
import type { ChangeSet, Transaction } from './command.ts'

const BY_ADDRESS = ['values', 'automation'] as const

interface Sides<T> {
  readonly before: T
  readonly after: T
}

/**
 * The entries that one transaction changed. It is not a snapshot of the mix, so undoing it does not revert what another
 * transaction did at the same time.
 */
export class UndoStep {
  readonly transaction: Transaction | undefined
  /** The files that it needs in order to be undone or redone. */
  readonly sources = new Set<string>()
  /** It changes more than values and automation. */
  structural = false
  lastChangeMs = 0
  readonly #tables = new Map<Table, Map<string, Sides<Entry<unknown> | undefined>>>()
  readonly #fields = new Map<Field, Sides<unknown>>()
  readonly #addedOwners = new Set<string>()
  #rewiresBuses = false

  constructor(transaction: Transaction | undefined) {
    this.transaction = transaction
  }

  get empty(): boolean {
    return !this.#fields.size && [...this.#tables.values()].every(({ size }) => size === 0)
  }

  add(change: ChangeSet): void {
    const { before, after, diff } = change
    for (const table of TABLES) {
      if (!diff[table].length) continue
      const entries = this.#tables.get(table) ?? new Map()
      this.#tables.set(table, entries)
      for (const key of diff[table])
        extend(entries, key, tableOf(before, table).entry(key), tableOf(after, table).entry(key))
    }
    for (const field of diff.fields) extend(this.#fields, field, before[field], after[field])
    for (const kind of LISTED_KINDS) {
      const list = OWNER_LISTS[kind]
      for (const id of diff[list]) if (!before[list].has(id)) this.#addedOwners.add(ownerPath(kind, id))
    }
    for (const src of [...sourcesTouched(change, 'before'), ...sourcesTouched(change, 'after')])
      this.sources.add(src)
    this.structural ||= changesStructure(diff)
    this.#rewiresBuses ||= rewiresBuses(change)
    this.lastChangeMs = performance.now()
  }

  /** The mix with this step undone (`before`) or made again (`after`). */
  applyTo(mix: Mix, side: keyof Sides<unknown>): Mix {
    const next: Record<string, unknown> = { ...mix }
    for (const [table, entries] of this.#tables)
      next[table] = tableOf(mix, table).withEntries([...entries].map(([key, sides]) => [key, sides[side]]))
    for (const [field, sides] of this.#fields) next[field] = sides[side]
    const addresses = BY_ADDRESS.flatMap((table) => [...(this.#tables.get(table)?.keys() ?? [])])
    return reindexed(mix, next as unknown as Mix, addresses)
  }

  /**
   * Whether a change of values or lanes, made after this step, can be merged into an `earlier` step. It cannot if
   * undoing this step would then leave a value with no owner, create a routing loop, or lose a value that this step
   * set.
   */
  allowsMergeIntoEarlier(change: ChangeSet, earlier: UndoStep): boolean {
    if (this.#rewiresBuses && rewiresBuses(change)) return false
    return BY_ADDRESS.every((table) =>
      change.diff[table].every((address) => {
        if (
          this.#has(table, address) &&
          (this.structural || this.#rewiresBuses || !earlier.#has(table, address))
        )
          return false
        if (!this.#addedOwners.size) return true
        const parameter = parseAddress(address)!
        return (
          !this.#addedOwners.has(parameter.owner) &&
          !this.#addedOwners.has(targetOf(change.after, parameter) ?? '')
        )
      }),
    )
  }

  /** Whether this step, having been undone, can still be redone after a change. */
  canRedoAfter(change: ChangeSet): boolean {
    if (this.structural || changesStructure(change.diff) || (this.#rewiresBuses && rewiresBuses(change)))
      return false
    return BY_ADDRESS.every((table) => change.diff[table].every((address) => !this.#has(table, address)))
  }

  /**
   * Drops the addresses that an earlier step has since overwritten, as happens when two remotes move the same fader.
   */
  dropOverwritten({ diff }: ChangeSet): void {
    for (const table of BY_ADDRESS)
      for (const address of diff[table]) this.#tables.get(table)?.delete(address)
  }

  #has(table: Table, key: string): boolean {
    return this.#tables.get(table)?.has(key) === true
  }
}

function extend<Key, T>(changes: Map<Key, Sides<T>>, key: Key, before: T, after: T): void {
  changes.set(key, { before: changes.has(key) ? changes.get(key)!.before : before, after })
}
