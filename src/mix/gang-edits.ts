import { hasOwner, parseAddress, resolve } from './address.ts'
import { levelDb } from './levels.ts'
import { byId, type Gang, type Mix, type Value, withGangs } from './mix.ts'
import { newId } from './naming.ts'
import { checkWrites, storedWrites, withValues } from './values.ts'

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

function heardDb(mix: Mix, id: string): number {
  const db = (address: string): number => (mix.values.get(address) as number | undefined) ?? 0
  return levelDb(db(`ch/${id}/gain`), mix.gangOf.has(id) ? db(`gang/${mix.gangOf.get(id)}/offset`) : 0)
}

/** Each channel takes its gang's offset, mute and solo with it, so that the sound does not change. */
export function leaveGangs(mix: Mix, ids: readonly string[]): Mix {
  const leaving = new Set(ids.filter((id) => mix.gangOf.has(id)))
  const values: [string, Value][] = []
  const automation = new Map(mix.automation)
  for (const id of leaving) {
    const gang = `gang/${mix.gangOf.get(id)}`
    const gain = `ch/${id}/gain`
    values.push([gain, heardDb(mix, id)])
    for (const name of ['mute', 'solo'])
      if (mix.values.get(`${gang}/${name}`)) values.push([`ch/${id}/${name}`, true])
    const offsetDb = (mix.values.get(`${gang}/offset`) as number | undefined) ?? 0
    const ride = automation
      .get(gain)
      ?.map(([seconds, db]) => [seconds, levelDb(db as number, offsetDb)] as const)
    if (ride) automation.set(gain, ride)
  }
  const gangs = [...mix.gangs.values()].map((gang) => ({
    ...gang,
    members: gang.members.filter((id) => !leaving.has(id)),
  }))
  return tidy(withGangs({ ...withValues(mix, values), automation }, gangs))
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
  resolve(mix, `gang/${gangId}/level`)
  const free = leaveGangs(mix, [id])
  const old = free.gangs.get(gangId)!
  const gang = { ...old, members: [...old.members, id] }
  const joined = gather(
    withGangs(free, [...new Map(free.gangs).set(gangId, gang).values()]),
    gang,
    old.members[0]!,
  )
  const writes = checkWrites(joined, { [`ch/${id}/level`]: heardDb(free, id) })
  return withValues(
    joined,
    storedWrites(joined, writes, (address) => joined.values.get(address)),
  )
}

export function renameGang(mix: Mix, id: string, name: string): Mix {
  const gang = mix.gangs.get(id)
  return gang && gang.name !== name ? { ...mix, gangs: new Map(mix.gangs).set(id, { ...gang, name }) } : mix
}
