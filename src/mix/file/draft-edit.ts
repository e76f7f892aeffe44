import { removeOwners } from '../edits/removal.ts'
import { MAX_BUSES, MAX_CHANNELS, MAX_PADS } from '../limits.ts'
import {
  type Channel,
  LAYOUT,
  LISTED_KINDS,
  LISTS,
  layoutOf,
  type Mix,
  OWNER_LISTS,
  type Owner,
  withGang,
} from '../mix.ts'
import type { OrderedMap } from '../ordered-map.ts'
import { findParameter } from '../parameters/address.ts'
import { withLanes, withValues } from '../parameters/values.ts'
import { isJsonObject, type JsonObject } from '../text/json-object.ts'
import { isSameJson, isUntouched } from './lazy-copy.ts'
import { checkShape, checkUnique, type MixParts, withParts } from './mix-parts.ts'
import { FORMAT, KEYS, VERSION } from './mix-schema.ts'

type List = (typeof LISTS)[number]

const FIELDS = ['name', 'sampleRate', 'loop', 'markers', 'panel'] as const
const LIMITS = { channels: MAX_CHANNELS, buses: MAX_BUSES, pads: MAX_PADS } as const

/**
 * How an altered draft differs from the mix that it was made from. Only the parts that differ are checked and applied,
 * so it can be applied later, and keeps whatever else has changed by then.
 */
export class DraftEdit {
  /** The items, values and lanes that are new or changed. */
  readonly parts: MixParts
  readonly #base: Mix
  readonly #removed = new Map<List, readonly string[]>()
  readonly #orders = new Map<List, readonly string[]>()
  readonly #cleared = { values: [] as string[], automation: [] as string[] }
  /** The keys of the file, other than its lists and tables, that differ. */
  readonly #changedKeys: readonly string[]

  /** Throws if the draft has the wrong shape. */
  constructor(base: Mix, draft: JsonObject) {
    this.#base = base
    const whole: JsonObject = {
      ...base.rest,
      ...Object.fromEntries(FIELDS.map((key) => [key, base[key]])),
      layout: layoutOf(base),
    }
    const tables: readonly string[] = [...LISTS, 'values', 'automation']
    this.#changedKeys = [...new Set([...Object.keys(whole), ...Object.keys(draft)])].filter(
      (key) => !tables.includes(key) && !isUntouched(draft, key) && !isSameJson(whole[key], draft[key]),
    )
    const changed = (key: string, find: (given: unknown) => unknown): [string, unknown] => [
      key,
      isUntouched(draft, key) ? (key === 'channels' ? [] : undefined) : find(draft[key]),
    ]
    const parts = Object.fromEntries([
      ['format', FORMAT],
      ['version', VERSION],
      ...this.#changedKeys.map((key) => [key, draft[key]]),
      ...LISTS.map((list) =>
        changed(list, (items = list === 'channels' ? undefined : []) => this.#changedItems(list, items)),
      ),
      ...(['values', 'automation'] as const).map((table) =>
        changed(table, (given = {}) => this.#changedEntries(table, given)),
      ),
    ])
    try {
      this.parts = checkShape(parts)
    } catch (error) {
      // Validate the whole draft, so that the error cites the item's real index.
      checkShape({ ...draft })
      throw error
    }
    for (const list of LISTS)
      if (this.parts[list].length && this.#orders.has(list)) checkUnique(list, draft[list] as Owner[])
  }

  /** Throws if an id or an address refers to nothing, or if the mix would pass a limit. */
  applyTo(mix: Mix): Mix {
    const { parts } = this
    const cleared = (table: 'values' | 'automation'): [string, undefined][] =>
      this.#cleared[table].map((address) => [address, undefined])
    let next = withLanes(withValues(mix, cleared('values')), cleared('automation'))
    // Empty each edited gang first, so that removing its old members does not delete it. Its members are set again
    // below.
    for (const { id } of parts.gangs) if (next.gangs.has(id)) next = withGang(next, { id, members: [] })
    for (const kind of LISTED_KINDS)
      next = removeOwners(next, kind, this.#removed.get(OWNER_LISTS[kind]) ?? [])

    // An item edited in the same draft may still refer to something that was just removed. Drop those references.
    const gone = (list: List, id: string): boolean => this.#removed.get(list)?.includes(id) === true
    const lost = (address: string): boolean =>
      Boolean(findParameter(mix, address)) && !findParameter(next, address)
    const layout = this.#changedKeys.includes('layout') && { [LAYOUT]: parts.layout ?? 'stereo' }
    next = withParts(next, {
      ...parts,
      channels: parts.channels.map((channel) =>
        withKnownClips(channel, mix.channels.get(channel.id)),
      ) as MixParts['channels'],
      gangs: parts.gangs.map((gang) => ({
        ...gang,
        members: gang.members.filter((id) => !gone('channels', id)),
      })),
      knobs: parts.knobs.map((knob) => ({
        ...knob,
        links: knob.links.filter(({ address }) => !lost(address)),
      })),
      values: { ...layout, ...parts.values },
    })
    for (const [list, ids] of this.#orders) next = { ...next, [list]: inOrder(next[list], ids) }
    for (const [list, limit] of Object.entries(LIMITS))
      if (next[list as List].size > limit) throw new Error(`A mix holds at most ${limit} ${list}.`)
    return this.#withChangedKeys(next)
  }

  /** Anything that is not a list is returned as it is, for the schema to refuse. */
  #changedItems(list: List, items: unknown): unknown {
    if (!Array.isArray(items)) return items
    const old: OrderedMap<Owner> = this.#base[list]
    const changed: unknown[] = []
    const ids = new Set<string>()
    let [lastRank, ordered] = [-Infinity, true]
    for (const item of items) {
      const entry = isJsonObject(item) && typeof item.id === 'string' ? old.entry(item.id) : undefined
      if (!isSameJson(entry?.value ?? null, item) || !entry || ids.has(entry.key)) changed.push(item)
      // New items go last unless they are given a place.
      ordered &&= !entry || entry.rank > lastRank
      lastRank = entry?.rank ?? Infinity
      if (entry) ids.add(entry.key)
    }
    if (ids.size < old.size)
      this.#removed.set(
        list,
        [...old.keys()].filter((id) => !ids.has(id)),
      )
    if (!ordered)
      this.#orders.set(
        list,
        items.map((item) => item?.id),
      )
    return changed
  }

  #changedEntries(table: 'values' | 'automation', given: unknown): unknown {
    if (!isJsonObject(given)) return given
    const old: OrderedMap<unknown> = this.#base[table]
    const lazy = table === 'automation'
    const changed: [string, unknown][] = []
    let kept = Number(old.has(LAYOUT) && given[LAYOUT] === undefined)
    const isPresent = (address: string): boolean =>
      (lazy && isUntouched(given, address)) || given[address] !== undefined
    for (const address of Object.keys(given)) {
      if (!isPresent(address)) continue
      const before = old.get(address)
      if (before !== undefined) kept++
      if (!(lazy && isUntouched(given, address)) && !isSameJson(before, given[address]))
        changed.push([address, given[address]])
    }
    const missing =
      kept < old.size ? [...old.keys()].filter((address) => address !== LAYOUT && !isPresent(address)) : []
    // A changed lane is cleared too, in case it has been emptied.
    const emptied = changed.flatMap(([address, points]) =>
      lazy && old.has(address) && isSameJson([], points) ? [address] : [],
    )
    this.#cleared[table] = [...missing, ...emptied]
    return Object.fromEntries(changed)
  }

  #withChangedKeys(mix: Mix): Mix {
    const parts: JsonObject = this.parts
    const fields = FIELDS.filter((key) => this.#changedKeys.includes(key)).map((key) => [key, parts[key]])
    const known = KEYS.mix.filter((key) => key !== '$schema' && key !== 'midi')
    const others = this.#changedKeys.filter((key) => !known.includes(key))
    const rest = Object.entries({
      ...mix.rest,
      ...Object.fromEntries(others.map((key) => [key, parts[key]])),
    })
    return {
      ...mix,
      ...Object.fromEntries(fields),
      rest: others.length ? Object.fromEntries(rest.filter(([, value]) => value !== undefined)) : mix.rest,
    }
  }
}

/**
 * Reuses the objects of unchanged clips. The planner keys clips by object identity, so they play on without a glitch.
 */
function withKnownClips(channel: Channel, old: Channel | undefined): Channel {
  const spare = new Set(old?.clips)
  const clips = channel.clips.map((clip) => {
    for (const known of spare) if (isSameJson(known, clip) && spare.delete(known)) return known
    return clip
  })
  return { ...channel, clips }
}

/** Items that have been added since the draft was made go last. */
function inOrder(list: OrderedMap<Owner>, ids: readonly string[]): OrderedMap<Owner> {
  return list.reordered([...new Set([...ids.filter((id) => list.has(id)), ...list.keys()])])
}
