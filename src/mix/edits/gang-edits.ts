import { combine } from '../automation/curve.ts'
import { type Breakpoint, byId, type Gang, type Mix, type Value, withGangs } from '../mix.ts'
import { newId } from '../naming.ts'
import { checkValue, resolve, stillHolds } from '../parameters/address.ts'
import { levelDb } from '../parameters/levels.ts'
import { withValues } from '../parameters/values.ts'
import { OFF_DB } from '../scales/decibels.ts'
import { withoutDeadLinks } from './super-knobs.ts'

/** Drops gangs with no members, pads with no channel, and the values, automation and links of all that is gone. */
export function tidy(mix: Mix): Mix {
  const gangs = [...mix.gangs.values()]
    .map((gang) => ({ ...gang, members: gang.members.filter((id) => mix.channels.has(id)) }))
    .filter(({ members }) => members.length)
  const pads = new Map([...mix.pads].filter(([, { channel }]) => mix.channels.has(channel)))
  const kept = withoutDeadLinks(withGangs({ ...mix, pads }, gangs))
  const owned = <T>(map: ReadonlyMap<string, T>): Map<string, T> =>
    new Map([...map].filter(([address, value]) => stillHolds(kept, address, value)))
  return { ...kept, values: owned(mix.values), automation: owned(mix.automation) }
}

function storedDb(mix: Mix, address: string): number {
  return (mix.values.get(address) as number | undefined) ?? 0
}

/** An address's value over time, whether it is automated or not. */
function rideOf(mix: Mix, address: string): readonly Breakpoint[] {
  return mix.automation.get(address) ?? [[0, storedDb(mix, address)]]
}

/** Adds a gang's offset to channels' gains, or with a `sign` of −1 takes it out, automation and all. */
function shiftGains(mix: Mix, gangs: ReadonlyMap<string, string>, sign: 1 | -1): Mix {
  const automation = new Map(mix.automation)
  const values = [...gangs].map(([id, gang]): [string, Value] => {
    const gain = resolve(mix, `ch/${id}/gain`)
    const offset = `gang/${gang}/offset`
    const shifted = (gainDb: number, offsetDb: number): Value => {
      if (sign > 0 || gainDb <= OFF_DB) return levelDb(gainDb, offsetDb)
      return checkValue(gain, gainDb - offsetDb)
    }
    if (automation.has(gain.address) || automation.has(offset)) {
      automation.set(gain.address, combine(rideOf(mix, gain.address), rideOf(mix, offset), shifted))
    }
    return [gain.address, shifted(storedDb(mix, gain.address), storedDb(mix, offset))]
  })
  return { ...withValues(mix, values), automation }
}

function isOff(mix: Mix, gang: string): boolean {
  return storedDb(mix, `gang/${gang}/offset`) <= OFF_DB && !mix.automation.has(`gang/${gang}/offset`)
}

/**
 * Each channel takes its gang's offset, mute and solo with it, so that the sound does not change. From a gang that
 * is off it leaves muted instead, which keeps the balance.
 */
export function leaveGangs(mix: Mix, ids: readonly string[]): Mix {
  const leaving = new Map(ids.filter((id) => mix.gangOf.has(id)).map((id) => [id, mix.gangOf.get(id)!]))
  const levelled = shiftGains(mix, new Map([...leaving].filter(([, gang]) => !isOff(mix, gang))), 1)
  const automation = new Map(levelled.automation)
  const switches: [string, Value][] = []
  for (const [id, gang] of leaving) {
    for (const name of ['mute', 'solo']) {
      const [own, gangs] = [`ch/${id}/${name}`, `gang/${gang}/${name}`]
      if (mix.values.get(gangs) || (name === 'mute' && isOff(mix, gang))) switches.push([own, true])
      if (automation.has(gangs) && !automation.has(own) && !mix.values.get(own))
        automation.set(own, automation.get(gangs)!)
    }
  }
  const gangs = [...mix.gangs.values()].map((gang) => ({
    ...gang,
    members: gang.members.filter((id) => !leaving.has(id)),
  }))
  return tidy(withGangs({ ...withValues(levelled, switches), automation }, gangs))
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
  if (isOff(mix, gangId)) throw new Error('A channel cannot join a gang that is off. Raise its GCA first.')
  const free = shiftGains(leaveGangs(mix, [id]), new Map([[id, gangId]]), -1)
  const old = free.gangs.get(gangId)!
  const gang = { ...old, members: [...old.members, id] }
  return gather(withGangs(free, [...new Map(free.gangs).set(gangId, gang).values()]), gang, old.members[0]!)
}

export function renameGang(mix: Mix, id: string, name: string): Mix {
  const gang = mix.gangs.get(id)
  return gang && gang.name !== name ? { ...mix, gangs: new Map(mix.gangs).set(id, { ...gang, name }) } : mix
}
