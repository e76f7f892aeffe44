import { combine } from '../automation/curve.ts'
import { type Breakpoint, type Gang, type Mix, type Value, withGang } from '../mix.ts'
import { newId } from '../naming.ts'
import { checkValue, resolve } from '../parameters/address.ts'
import { addressOf } from '../parameters/builders.ts'
import { levelDb } from '../parameters/levels.ts'
import { pointsOf, withLanes, withValues } from '../parameters/values.ts'
import { OFF_DB } from '../scales/decibels.ts'
import { withoutMembers } from './removal.ts'

type Lane = [address: string, points: readonly Breakpoint[]]

function storedDb(mix: Mix, address: string): number {
  return (mix.values.get(address) as number | undefined) ?? 0
}

/** Adds each gang's offset to its channel's gain, or subtracts it if `sign` is −1. Automation is shifted too. */
function shiftGains(mix: Mix, gangs: ReadonlyMap<string, string>, sign: 1 | -1): Mix {
  const lanes: Lane[] = []
  const values = [...gangs].map(([id, gang]): [string, Value] => {
    const gain = resolve(mix, addressOf('ch', id, 'gain'))
    const offset = addressOf('gang', gang, 'offset')
    const shifted = (gainDb: number, offsetDb: number): Value => {
      if (sign > 0 || gainDb <= OFF_DB) return levelDb(gainDb, offsetDb)
      return checkValue(mix, gain, gainDb - offsetDb)
    }
    if (mix.automation.has(gain.address) || mix.automation.has(offset)) {
      lanes.push([gain.address, combine(pointsOf(mix, gain.address), pointsOf(mix, offset), shifted)])
    }
    return [gain.address, shifted(storedDb(mix, gain.address), storedDb(mix, offset))]
  })
  return withLanes(withValues(mix, values), lanes)
}

function isOff(mix: Mix, gang: string): boolean {
  return (
    storedDb(mix, addressOf('gang', gang, 'offset')) <= OFF_DB &&
    !mix.automation.has(addressOf('gang', gang, 'offset'))
  )
}

/**
 * Removes channels from their gangs. Each inherits its gang's offset, mute and solo, so that the sound does not change.
 * If the gang is at −∞ dB, the channel is muted instead, which preserves its gain.
 */
export function leaveGangs(mix: Mix, ids: readonly string[]): Mix {
  const leaving = new Map(ids.filter((id) => mix.gangOf.has(id)).map((id) => [id, mix.gangOf.get(id)!]))
  const levelled = shiftGains(mix, new Map([...leaving].filter(([, gang]) => !isOff(mix, gang))), 1)
  const { automation } = levelled
  const lanes: Lane[] = []
  const switches: [string, Value][] = []
  for (const [id, gang] of leaving) {
    for (const name of ['mute', 'solo'] as const) {
      const [own, gangs] = [addressOf('ch', id, name), addressOf('gang', gang, name)]
      if (mix.values.get(gangs) || (name === 'mute' && isOff(mix, gang))) switches.push([own, true])
      if (automation.has(gangs) && !automation.has(own) && !mix.values.get(own))
        lanes.push([own, automation.get(gangs)!])
    }
  }
  return withoutMembers(withLanes(withValues(levelled, switches), lanes), ids)
}

/** Adds or replaces a gang, and moves its other members to just after the first in the channel order. */
function withGangTogether(mix: Mix, gang: Gang): Mix {
  const [first, ...others] = gang.members
  return withGang({ ...mix, channels: mix.channels.moved(others, 'after', first) }, gang)
}

export function createGang(mix: Mix, ids: readonly string[], name: string): Mix {
  const members = mix.channels.sorted(ids)
  if (!members.length) return mix
  const free = leaveGangs(mix, members)
  return withGangTogether(free, { id: newId(name, free.gangs, 'gang'), name, members })
}

/** The channel keeps the level that it had. */
export function joinGang(mix: Mix, id: string, gangId: string): Mix {
  if (mix.gangOf.get(id) === gangId) return mix
  if (isOff(mix, gangId)) throw new Error('A channel cannot join a gang that is off. Raise its GCA first.')
  const free = shiftGains(leaveGangs(mix, [id]), new Map([[id, gangId]]), -1)
  const old = free.gangs.get(gangId)!
  return withGangTogether(free, { ...old, members: [...old.members, id] })
}

export function renameGang(mix: Mix, id: string, name: string): Mix {
  const gang = mix.gangs.get(id)
  return gang && gang.name !== name ? withGang(mix, { ...gang, name }) : mix
}
