import { linkedValues } from '../edits/super-knobs.ts'
import type { Mix, Value } from '../mix.ts'
import { OFF_DB } from '../scales/decibels.ts'
import { slideAlong } from '../spatial/position.ts'
import { checkValue, type Parameter, parseAddress, resolve } from './address.ts'
import { highestOffsetDb, levelDb, meanGainDb } from './levels.ts'

/** The present value at a stored address; undefined for the default. */
export type Lookup = (address: string) => Value | undefined

export type Write = readonly [parameter: Parameter, value: Value]

function db(lookup: Lookup, address: string): number {
  return (lookup(address) as number | undefined) ?? 0
}

function offsetOfChannel(mix: Mix, lookup: Lookup, id: string): number {
  const gang = mix.gangOf.get(id)
  return gang === undefined ? 0 : db(lookup, `gang/${gang}/offset`)
}

function memberGains(mix: Mix, lookup: Lookup, gang: string): number[] {
  return mix.gangs.get(gang)!.members.map((id) => db(lookup, `ch/${id}/gain`))
}

export function readValue(mix: Mix, parameter: Parameter, lookup: Lookup): Value {
  const { address, descriptor, kind, owner, id } = parameter
  if (!descriptor.derived) return lookup(address) ?? descriptor.default
  if (kind === 'bus') return db(lookup, `${owner}/gain`)
  return kind === 'ch'
    ? levelDb(db(lookup, `${owner}/gain`), offsetOfChannel(mix, lookup, id))
    : levelDb(meanGainDb(memberGains(mix, lookup, id)), db(lookup, `${owner}/offset`))
}

/** Checks every address and value before anything is written. */
export function checkWrites(mix: Mix, values: Readonly<Record<string, unknown>>): Write[] {
  if (typeof values !== 'object' || values === null || Symbol.iterator in values) {
    throw new TypeError('Values must be given as an object, with addresses as its keys.')
  }
  return Object.entries(values).map(([address, value]) => {
    const parameter = resolve(mix, address)
    return [parameter, checkValue(parameter, value)]
  })
}

/** Turns writes into values for stored addresses: those given first, then gang levels, channel levels and slides. */
export function storedWrites(mix: Mix, given: readonly Write[], before: Lookup): Map<string, Value> {
  // What is given outright comes after what a super knob gives, and so wins.
  const linked = given.flatMap(([{ kind, id }, value]) =>
    kind === 'knob' ? checkWrites(mix, linkedValues(mix, id, value as number)) : [],
  )
  const writes = [...linked, ...given]
  const stored = new Map<string, Value>()
  const lookup: Lookup = (address) => stored.get(address) ?? before(address)
  const put = (address: string, value: number): void => {
    stored.set(address, checkValue(resolve(mix, address), value))
  }
  const putOffset = (gang: string, offsetDb: number): void =>
    put(`gang/${gang}/offset`, Math.min(offsetDb, highestOffsetDb(memberGains(mix, lookup, gang))))
  const only = (kind: string, name: string): [Parameter, number][] =>
    writes.filter(([each]) => each.kind === kind && each.name === name) as [Parameter, number][]

  for (const [{ address, descriptor }, value] of writes) if (!descriptor.derived) stored.set(address, value)
  for (const [{ owner }, level] of only('bus', 'level')) put(`${owner}/gain`, level)
  for (const [{ id }, offsetDb] of only('gang', 'offset')) putOffset(id, offsetDb)
  for (const [{ id, address }, level] of only('gang', 'level')) {
    const meanDb = meanGainDb(memberGains(mix, lookup, id))
    if (level > OFF_DB && meanDb <= OFF_DB)
      throw new Error(`"${address}" cannot rise: all its members are off.`)
    putOffset(id, level > OFF_DB ? level - meanDb : OFF_DB)
  }
  for (const [{ id, owner, address }, level] of only('ch', 'level')) {
    const offsetDb = offsetOfChannel(mix, lookup, id)
    if (offsetDb <= OFF_DB) throw new Error(`"${address}" cannot be set while its gang is off.`)
    put(`${owner}/gain`, level > OFF_DB ? level - offsetDb : OFF_DB)
  }
  for (const [{ owner, address }, slide] of only('ch', 'mdp/slide')) {
    // A rig that gives the position too has said where the source is.
    if (stored.has(`${owner}/azimuth`) || stored.has(`${owner}/distance`)) continue
    const now = (name: string): number => readValue(mix, resolve(mix, `${owner}/${name}`), lookup) as number
    const by = slide - (readValue(mix, resolve(mix, address), before) as number)
    if (by === 0) continue
    const moved = slideAlong({ azimuthDeg: now('azimuth'), distance: now('distance') }, now('mdp/angle'), by)
    put(`${owner}/azimuth`, moved.azimuthDeg)
    put(`${owner}/distance`, moved.distance)
  }
  return stored
}

/** The mix with these stored values; the same mix if it has them already. */
export function withValues(mix: Mix, stored: Iterable<readonly [string, Value]>): Mix {
  let values: Map<string, Value> | undefined
  for (const [address, value] of stored) {
    const fallback = parseAddress(address)!.descriptor.default
    if (value === ((values ?? mix.values).get(address) ?? fallback)) continue
    values ??= new Map(mix.values)
    if (value === fallback) values.delete(address)
    else values.set(address, value)
  }
  return values ? { ...mix, values } : mix
}

/** These stored addresses, and the derived ones that follow from them. */
export function withDependants(mix: Mix, addresses: Iterable<string>): Set<string> {
  const all = new Set<string>()
  for (const address of addresses) {
    all.add(address)
    const { kind, name, owner, id } = parseAddress(address)!
    if (kind === 'bus' && name === 'gain') all.add(`${owner}/level`)
    else if (kind === 'ch' && name === 'gain') {
      all.add(`${owner}/level`)
      if (mix.gangOf.has(id)) all.add(`gang/${mix.gangOf.get(id)}/level`)
    } else if (kind === 'gang' && name === 'offset') {
      all.add(`${owner}/level`)
      for (const member of mix.gangs.get(id)!.members) all.add(`ch/${member}/level`)
    }
  }
  return all
}
