/** A value and its place in the order. Ranks need not be whole or consecutive. */
export interface Entry<V> {
  readonly key: string
  readonly value: V
  readonly rank: number
}

type Bucket<V> = ReadonlyMap<string, Entry<V>> | undefined

const BUCKETS = 256
const SLASH = 47

/** Hashes a key up to its second slash, so that all the addresses of `ch/kick` share a bucket. */
function bucketOf(key: string): number {
  let hash = 0
  for (let at = 0, slashes = 0; at < key.length; at++) {
    const code = key.charCodeAt(at)
    if (code === SLASH && ++slashes === 2) break
    hash = Math.imul(hash ^ code, 0x9e3779b1)
  }
  return (hash >>> 16) % BUCKETS
}

/**
 * An immutable map that keeps its order. A changed copy shares all but one small bucket with the original, so making
 * one, and finding how two differ, costs about the same in a mix of any size. Only iterating visits every entry.
 */
export class OrderedMap<V> implements ReadonlyMap<string, V> {
  readonly size: number
  readonly #buckets: readonly Bucket<V>[]
  /** Above every rank in use. */
  readonly #nextRank: number
  #inOrder: ReadonlyMap<string, V> | undefined

  private constructor(buckets: readonly Bucket<V>[], size: number, nextRank: number) {
    this.#buckets = buckets
    this.size = size
    this.#nextRank = nextRank
  }

  static from<V>(entries: Iterable<readonly [string, V]> = []): OrderedMap<V> {
    return new OrderedMap<V>(new Array(BUCKETS).fill(undefined), 0, 0).withAll(entries)
  }

  entry(key: string): Entry<V> | undefined {
    return this.#buckets[bucketOf(key)]?.get(key)
  }

  get(key: string): V | undefined {
    return this.entry(key)?.value
  }

  has(key: string): boolean {
    return this.entry(key) !== undefined
  }

  /** The keys that begin with a path of two levels, such as `ch/kick`. */
  keysUnder(path: string): string[] {
    const prefix = `${path}/`
    return [...(this.#buckets[bucketOf(path)]?.keys() ?? [])].filter((key) => key.startsWith(prefix))
  }

  /** Those of these keys that the map has, each once, in its order. */
  sorted(keys: Iterable<string>): string[] {
    const entries = [...new Set(keys)].flatMap((key) => this.entry(key) ?? [])
    return entries.sort(byRank).map(({ key }) => key)
  }

  /** A new key goes last. */
  with(key: string, value: V): OrderedMap<V> {
    return this.withAll([[key, value]])
  }

  without(keys: Iterable<string>): OrderedMap<V> {
    return this.withEntries([...keys].map((key) => [key, undefined]))
  }

  /** An undefined value removes its key. If nothing changes, the result is this same map. */
  withAll(changes: Iterable<readonly [string, V | undefined]>): OrderedMap<V> {
    let nextRank = this.#nextRank
    const entries = [...new Map(changes)].map(([key, value]): [string, Entry<V> | undefined] => [
      key,
      value === undefined ? undefined : { key, value, rank: this.entry(key)?.rank ?? nextRank++ },
    ])
    return this.withEntries(entries)
  }

  /** Puts in entries with their own ranks, as undo does. An undefined entry removes its key. */
  withEntries(changes: Iterable<readonly [string, Entry<V> | undefined]>): OrderedMap<V> {
    const copies = new Map<number, Map<string, Entry<V>>>()
    let { size } = this
    let nextRank = this.#nextRank
    for (const [key, entry] of changes) {
      const index = bucketOf(key)
      const old = (copies.get(index) ?? this.#buckets[index])?.get(key)
      if (isSameEntry(old, entry)) continue
      if (!copies.has(index)) copies.set(index, new Map(this.#buckets[index]))
      if (entry) copies.get(index)!.set(key, entry)
      else copies.get(index)!.delete(key)
      size += Number(entry !== undefined) - Number(old !== undefined)
      nextRank = Math.max(nextRank, Math.floor(entry?.rank ?? -1) + 1)
    }
    if (!copies.size) return this
    const buckets = this.#buckets.slice()
    for (const [index, copy] of copies) buckets[index] = copy
    return new OrderedMap(buckets, size, nextRank)
  }

  /** Puts these keys together, in the order given, beside a key that is not among them. With none, they go last. */
  moved(keys: readonly string[], side: 'before' | 'after', anchor?: string): OrderedMap<V> {
    const moving = new Set(keys)
    const direction = side === 'after' && anchor !== undefined ? 1 : -1
    const near = anchor === undefined ? this.#nextRank : this.entry(anchor)!.rank
    let gap = Infinity
    for (const bucket of this.#buckets) {
      if (!bucket) continue
      for (const { key, rank } of bucket.values()) {
        const distance = (rank - near) * direction
        if (distance > 0 && distance < gap && !moving.has(key)) gap = distance
      }
    }
    const far = near + direction * gap
    const [low, high] = [Math.min(near, far), anchor === undefined ? Infinity : Math.max(near, far)]
    const ranks = [low, ...keys.map((key) => this.entry(key)!.rank), high]
    if (ranks.every((rank, position) => position === 0 || rank > ranks[position - 1]!)) return this
    return this.#rankedBetween(keys, low, high) ?? OrderedMap.from(this).moved(keys, side, anchor)
  }

  /** Puts all the keys in this order, and gives new ranks to as few as it can. */
  reordered(keys: readonly string[]): OrderedMap<V> {
    const ranks = keys.map((key) => this.entry(key)!.rank)
    let map: OrderedMap<V> | undefined = this
    let last = -1
    for (const kept of [...longestIncreasingSubsequence(ranks), keys.length]) {
      if (kept > last + 1)
        map &&= map.#rankedBetween(
          keys.slice(last + 1, kept),
          ranks[last] ?? -Infinity,
          ranks[kept] ?? Infinity,
        )
      last = kept
    }
    return map ?? OrderedMap.from(keys.map((key) => [key, this.get(key)!]))
  }

  /** The keys that are in only one of the two maps, or have another value or rank in the other. */
  keysChangedFrom(before: OrderedMap<V>): string[] {
    const keys: string[] = []
    for (let index = 0; before !== this && index < BUCKETS; index++) {
      const [old, now] = [before.#buckets[index], this.#buckets[index]]
      if (old === now) continue
      for (const entry of now?.values() ?? [])
        if (!isSameEntry(entry, old?.get(entry.key))) keys.push(entry.key)
      for (const key of old?.keys() ?? []) if (!now?.has(key)) keys.push(key)
    }
    return keys
  }

  /** Quicker than `values`, which has to sort. */
  unorderedValues(): V[] {
    return this.#unorderedEntries().map(({ value }) => value)
  }

  keys(): MapIterator<string> {
    return this.#ordered.keys()
  }

  values(): MapIterator<V> {
    return this.#ordered.values()
  }

  entries(): MapIterator<[string, V]> {
    return this.#ordered.entries()
  }

  [Symbol.iterator](): MapIterator<[string, V]> {
    return this.entries()
  }

  forEach(visit: (value: V, key: string, map: ReadonlyMap<string, V>) => void): void {
    for (const [key, value] of this) visit(value, key, this)
  }

  get #ordered(): ReadonlyMap<string, V> {
    this.#inOrder ??= new Map(
      this.#unorderedEntries()
        .sort(byRank)
        .map(({ key, value }) => [key, value]),
    )
    return this.#inOrder
  }

  #unorderedEntries(): Entry<V>[] {
    const entries: Entry<V>[] = []
    for (const bucket of this.#buckets) if (bucket) for (const entry of bucket.values()) entries.push(entry)
    return entries
  }

  /** Undefined if the gap has been halved so often that a double cannot divide it safely. */
  #rankedBetween(keys: readonly string[], low: number, high: number): OrderedMap<V> | undefined {
    const step = Number.isFinite(high - low) ? (high - low) / (keys.length + 1) : 1
    const start = Number.isFinite(low) ? low : Math.min(high, this.#nextRank) - keys.length - 1
    if (step < Math.max(1, Math.abs(start)) * 2 ** -40) return undefined
    return this.withEntries(
      keys.map((key, position) => [key, { ...this.entry(key)!, rank: start + step * (position + 1) }]),
    )
  }
}

export function isSameEntry<V>(one: Entry<V> | undefined, other: Entry<V> | undefined): boolean {
  return one === other || (one?.value === other?.value && one?.rank === other?.rank)
}

function byRank<V>(one: Entry<V>, other: Entry<V>): number {
  return one.rank - other.rank
}

/** The indexes of a longest increasing subsequence, by patience sorting. */
function longestIncreasingSubsequence(numbers: readonly number[]): number[] {
  const tails: number[] = []
  const previous = numbers.map((number, position) => {
    let [low, high] = [0, tails.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if (numbers[tails[middle]!]! < number) low = middle + 1
      else high = middle
    }
    tails[low] = position
    return tails[low - 1]
  })
  const positions: number[] = []
  for (let position = tails.at(-1); position !== undefined; position = previous[position])
    positions.push(position)
  return positions.reverse()
}
