import { checkValue, hasOwner, parseAddress, resolve } from './address.ts'
import { levelDb } from './levels.ts'
import { byId, type Gang, type Mix, type Value, withGangs } from './mix.ts'
import { newId } from './naming.ts'
import { OFF_DB } from './scales/decibels.ts'
import { withValues } from './values.ts'

/** Drops gangs with no members, and the values and automation of all that is gone. */
export function tidy(mix: Mix): Mix {
  const gangs = [...mix.gangs.values()]
    .map((gang) => ({ ...gang, members: gang.members.filter((id) => mix.channels.has(id)) }))
    .filter(({ members }) => members.length)
  const kept = withGangs(mix, gangs)
  const owned = <T>(map: ReadonlyMap<string, T>): Map<string, T> =>
    new Map([...map].filter(([address]) => hasOwner(kept, parseAddress(address)!)))
  return { ...kept, values: owned(mix.values), automation: owned(mix.automation) }
}

function storedDb(mix: Mix, address: string): number {
  return (mix.values.get(address) as number | undefined) ?? 0
}

/** Changes channels' gains, and every point of their automation alike. */
function mapGains(mix: Mix, ids: readonly string[], change: (gainDb: number, id: string) => number): Mix {
  const automation = new Map(mix.automation)
  const values = ids.map((id): [string, Value] => {
    const gain = resolve(mix, `ch/${id}/gain`)
    const changed = (gainDb: Value): Value => checkValue(gain, change(gainDb as number, id))
    const ride = automation.get(gain.address)?.map(([seconds, gainDb]) => [seconds, changed(gainDb)] as const)
    if (ride) automation.set(gain.address, ride)
    return [gain.address, changed(storedDb(mix, gain.address))]
  })
  return { ...withValues(mix, values), automation }
}

/** Each channel takes its gang's offset, mute and solo with it, so that the sound does not change. */
export function leaveGangs(mix: Mix, ids: readonly string[]): Mix {
  const leaving = new Set(ids.filter((id) => mix.gangOf.has(id)))
  const inGang = (id: string, name: string): string => `gang/${mix.gangOf.get(id)}/${name}`
  const levelled = mapGains(mix, [...leaving], (gainDb, id) =>
    levelDb(gainDb, storedDb(mix, inGang(id, 'offset'))),
  )
  const switches = [...leaving].flatMap((id) =>
    ['mute', 'solo']
      .filter((name) => mix.values.get(inGang(id, name)))
      .map((name) => [`ch/${id}/${name}`, true] as const),
  )
  const gangs = [...mix.gangs.values()].map((gang) => ({
    ...gang,
    members: gang.members.filter((id) => !leaving.has(id)),
  }))
  return tidy(withGangs(withValues(levelled, switches), gangs))
}

/** Moves a gang's members together on the desk, at the place of `anchor`. */
function gather(mix: Mix, { members }: Gang, anchor: string): Mix {
  const inside = new Set(members)
  const channels = [...mix.channels.values()].flatMap((channel) => {
    if (channel.id === anchor) return members.map((id) => mix.channels.get(id)!)
    return inside.has(channel.id) ? [] : [channel]
  })
  return { ...mix, channels: byId(channels) }
}

export function createGang(mix: Mix, ids: readonly string[], name: string): Mix {
  const chosen = new Set(ids)
  const members = [...mix.channels.keys()].filter((id) => chosen.has(id))
  if (!members.length) return mix
  const free = leaveGangs(mix, members)
  const gang: Gang = { id: newId(name, free.gangs, 'gang'), name, members }
  return gather(withGangs(free, [...free.gangs.values(), gang]), gang, members[0]!)
}

/** The channel keeps the level that it had. */
export function joinGang(mix: Mix, id: string, gangId: string): Mix {
  if (mix.gangOf.get(id) === gangId) return mix
  const offsetDb = storedDb(mix, resolve(mix, `gang/${gangId}/offset`).address)
  if (offsetDb <= OFF_DB) throw new Error('A channel cannot join a gang that is off. Raise its GCA first.')
  const free = mapGains(leaveGangs(mix, [id]), [id], (gainDb) =>
    gainDb > OFF_DB ? gainDb - offsetDb : OFF_DB,
  )
  const old = free.gangs.get(gangId)!
  const gang = { ...old, members: [...old.members, id] }
  return gather(withGangs(free, [...new Map(free.gangs).set(gangId, gang).values()]), gang, old.members[0]!)
}

export function renameGang(mix: Mix, id: string, name: string): Mix {
  const gang = mix.gangs.get(id)
  return gang && gang.name !== name ? { ...mix, gangs: new Map(mix.gangs).set(id, { ...gang, name }) } : mix
}
