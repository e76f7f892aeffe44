import { linkedValues } from '../edits/super-knobs.ts'
import type { Breakpoint, Mix, Value } from '../mix.ts'
import { OFF_DB } from '../scales/decibels.ts'
import { slideAlong } from '../spatial/position.ts'
import { checkValue, type Parameter, parseAddress, resolve } from './address.ts'
import { type Address, addressIn, addressOf, type OwnerPath, ownerPath } from './builders.ts'
import { highestOffsetDb, levelDb, meanGainDb } from './levels.ts'

/** The present value at a stored address; undefined for the default. */
export type Lookup = (address: Address) => Value | undefined

export type Write = readonly [parameter: Parameter, value: Value]

function db(lookup: Lookup, address: Address): number {
  return (lookup(address) as number | undefined) ?? 0
}

function offsetOfChannel(mix: Mix, lookup: Lookup, id: string): number {
  const gang = mix.gangOf.get(id)
  return gang === undefined ? 0 : db(lookup, addressOf('gang', gang, 'offset'))
}

function memberGains(mix: Mix, lookup: Lookup, gang: string): number[] {
  return mix.gangs.get(gang)!.members.map((id) => db(lookup, addressOf('ch', id, 'gain')))
}

export function readValue(mix: Mix, parameter: Parameter, lookup: Lookup): Value {
  const { address, descriptor, kind, id } = parameter
  if (!descriptor.derived) return lookup(address) ?? descriptor.default
  const ownDb = db(lookup, storedAddressOf(parameter))
  if (kind === 'bus') return ownDb
  return kind === 'ch'
    ? levelDb(ownDb, offsetOfChannel(mix, lookup, id))
    : levelDb(meanGainDb(memberGains(mix, lookup, id)), ownDb)
}

/** The address that a write to this parameter sets: for a level, the gain or offset behind it. */
export function storedAddressOf({ address, owner, descriptor }: Parameter): Address {
  return descriptor.derived ? addressIn(owner, descriptor.derived.from as never) : address
}

/** The value that the mix itself holds at a stored address, whatever its automation says. */
export function storedValue(mix: Mix, address: string): Value {
  return mix.values.get(address) ?? parseAddress(address)!.descriptor.default
}

/** Checks every address and value before anything is written. */
export function checkWrites(mix: Mix, values: Readonly<Record<string, unknown>>): Write[] {
  if (typeof values !== 'object' || values === null || Symbol.iterator in values) {
    throw new TypeError('Values must be given as an object, with addresses as its keys.')
  }
  return Object.entries(values).map(([address, value]) => {
    const parameter = resolve(mix, address)
    return [parameter, checkValue(mix, parameter, value)]
  })
}

/**
 * Converts writes into stored values. Direct writes are applied first, then gang levels, channel levels and MDP slides.
 */
export function storedWrites(mix: Mix, given: readonly Write[], before: Lookup): Map<Address, Value> {
  // A value that is written directly comes after the one that a super knob gives the same address, and so wins.
  const linked = given.flatMap(([{ kind, id }, value]) =>
    kind === 'knob' ? checkWrites(mix, linkedValues(mix, id, value as number)) : [],
  )
  const writes = [...linked, ...given]
  const stored = new Map<Address, Value>()
  const lookup: Lookup = (address) => stored.get(address) ?? before(address)
  const put = (address: Address, value: number): void => {
    stored.set(address, checkValue(mix, resolve(mix, address), value))
  }
  const putOffset = (gang: string, offsetDb: number): void =>
    put(
      addressOf('gang', gang, 'offset'),
      Math.min(offsetDb, highestOffsetDb(memberGains(mix, lookup, gang))),
    )
  const only = (kind: string, name: string): [Parameter, number][] =>
    writes.filter(([each]) => each.kind === kind && each.name === name) as [Parameter, number][]

  for (const [{ address, descriptor }, value] of writes) if (!descriptor.derived) stored.set(address, value)
  for (const [{ id }, level] of only('bus', 'level')) put(addressOf('bus', id, 'gain'), level)
  for (const [{ id }, offsetDb] of only('gang', 'offset')) putOffset(id, offsetDb)
  for (const [{ id, address }, level] of only('gang', 'level')) {
    const meanDb = meanGainDb(memberGains(mix, lookup, id))
    if (level > OFF_DB && meanDb <= OFF_DB)
      throw new Error(`"${address}" cannot be raised: all its members are off.`)
    putOffset(id, level > OFF_DB ? level - meanDb : OFF_DB)
  }
  for (const [{ id, address }, level] of only('ch', 'level')) {
    const offsetDb = offsetOfChannel(mix, lookup, id)
    if (offsetDb <= OFF_DB) throw new Error(`"${address}" cannot be set while its gang is off.`)
    put(addressOf('ch', id, 'gain'), level > OFF_DB ? level - offsetDb : OFF_DB)
  }
  for (const [{ id, address }, slide] of only('ch', 'mdp/slide')) {
    const [azimuth, distance] = [addressOf('ch', id, 'azimuth'), addressOf('ch', id, 'distance')]
    // If the same write sets the position explicitly, the slide does not move the source.
    if (stored.has(azimuth) || stored.has(distance)) continue
    const now = (each: Address): number => readValue(mix, resolve(mix, each), lookup) as number
    const by = slide - (readValue(mix, resolve(mix, address), before) as number)
    if (by === 0) continue
    const moved = slideAlong(
      { azimuthDeg: now(azimuth), distance: now(distance) },
      now(addressOf('ch', id, 'mdp/angle')),
      by,
    )
    put(azimuth, moved.azimuthDeg)
    put(distance, moved.distance)
  }
  return stored
}

/** The mix with these stored values; the same mix if it has them already. Undefined stands for the default. */
export function withValues(mix: Mix, stored: Iterable<readonly [string, Value | undefined]>): Mix {
  const changes = new Map(stored)
  for (const [address, value] of changes)
    if (value === parseAddress(address)!.descriptor.default) changes.set(address, undefined)
  const values = mix.values.withAll(changes)
  return values === mix.values ? mix : reindexed(mix, { ...mix, values }, [...changes.keys()])
}

/** The mix with these lanes of automation. One that is empty or undefined is removed. */
export function withLanes(
  mix: Mix,
  lanes: Iterable<readonly [string, readonly Breakpoint[] | undefined]>,
): Mix {
  const changes = [...lanes].map(
    ([address, points]) => [address, points?.length ? points : undefined] as const,
  )
  const automation = mix.automation.withAll(changes)
  const addresses = changes.map(([address]) => address)
  return automation === mix.automation ? mix : reindexed(mix, { ...mix, automation }, addresses)
}

/** The strip that a parameter names: the bus of a send that is set or automated, an output, or a side-chain. */
export function targetOf(mix: Mix, { address, bus }: Parameter): OwnerPath | undefined {
  const value = mix.values.get(address)
  if (bus === undefined)
    return typeof value === 'string' && value.includes('/') ? (value as OwnerPath) : undefined
  return value !== undefined || mix.automation.has(address) ? ownerPath('bus', bus) : undefined
}

/** Brings `references` up to date, in a mix whose values or lanes have been changed at these addresses. */
export function reindexed(before: Mix, after: Mix, addresses: readonly string[]): Mix {
  const changes = addresses.flatMap((address) => {
    const parameter = parseAddress(address)!
    const [old, now] = [targetOf(before, parameter), targetOf(after, parameter)]
    if (old === now) return []
    return [
      ...(old ? [[`${old}/${address}`, undefined] as const] : []),
      ...(now ? [[`${now}/${address}`, address] as const] : []),
    ]
  })
  return changes.length ? { ...after, references: after.references.withAll(changes) } : after
}

/** These stored addresses, and the derived ones that follow from them. */
export function withDependants(mix: Mix, addresses: Iterable<string>): Set<Address> {
  const all = new Set<Address>()
  for (const given of addresses) {
    const { address, kind, name, id } = parseAddress(given)!
    all.add(address)
    if (kind === 'bus' && name === 'gain') all.add(addressOf('bus', id, 'level'))
    else if (kind === 'ch' && name === 'gain') {
      const gang = mix.gangOf.get(id)
      all.add(addressOf('ch', id, 'level'))
      if (gang !== undefined) all.add(addressOf('gang', gang, 'level'))
    } else if (kind === 'gang' && name === 'offset') {
      all.add(addressOf('gang', id, 'level'))
      for (const member of mix.gangs.get(id)?.members ?? []) all.add(addressOf('ch', member, 'level'))
    }
  }
  return all
}

/** The points of a lane. For an address with no automation, one point that holds its stored value. */
export function pointsOf(mix: Mix, address: string): readonly Breakpoint[] {
  return mix.automation.get(address) ?? [[0, storedValue(mix, address)]]
}
