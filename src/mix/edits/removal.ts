import { type ListedKind, type Mix, OWNER_LISTS, ownersOf, withGang } from '../mix.ts'
import { hasOwner, parseAddress } from '../parameters/address.ts'
import { ownerPath } from '../parameters/builders.ts'
import { withLanes, withValues } from '../parameters/values.ts'

/**
 * Removes owners of one kind with all that depends on them: their values and automation, the sends, outputs,
 * side-chains and super knob links that name them, a channel's pads, and a gang that is left empty.
 */
export function removeOwners(mix: Mix, kind: ListedKind, given: Iterable<string>): Mix {
  const ids = ownersOf(mix, kind)!.sorted(given)
  if (!ids.length) return mix
  let next = kind === 'ch' ? withoutPadsOn(withoutMembers(mix, ids), ids) : mix
  if (kind === 'gang') next = ids.reduce((sum, id) => withGang(sum, { id, members: [] }), next)

  const addresses = ids.flatMap((id) => addressesNaming(next, ownerPath(kind, id)))
  const gone = addresses.map((address) => [address, undefined] as const)
  next = withLanes(withValues(next, gone), gone)
  const list = OWNER_LISTS[kind]
  return withoutDeadLinks({ ...next, [list]: next[list].without(ids) })
}

/** Takes channels out of their gangs, with no change to their own values. A gang that is left empty is removed. */
export function withoutMembers(mix: Mix, ids: readonly string[]): Mix {
  const leaving = new Set(ids)
  let next = mix
  for (const gangId of new Set(ids.flatMap((id) => mix.gangOf.get(id) ?? []))) {
    const gang = mix.gangs.get(gangId)!
    const members = gang.members.filter((id) => !leaving.has(id))
    next = members.length ? withGang(next, { ...gang, members }) : removeOwners(next, 'gang', [gangId])
  }
  return next
}

function withoutPadsOn(mix: Mix, channelIds: readonly string[]): Mix {
  const pads = [...mix.pads.values()].filter(({ channel }) => channelIds.includes(channel))
  return removeOwners(
    mix,
    'pad',
    pads.map(({ id }) => id),
  )
}

function addressesNaming({ values, automation, references }: Mix, owner: string): string[] {
  const referring = references.keysUnder(owner).map((key) => references.get(key)!)
  return [...values.keysUnder(owner), ...automation.keysUnder(owner), ...referring]
}

function withoutDeadLinks(mix: Mix): Mix {
  const pruned = [...mix.knobs.values()].flatMap((knob) => {
    const links = knob.links.filter(({ address }) => hasOwner(mix, parseAddress(address)!))
    return links.length < knob.links.length ? [[knob.id, { ...knob, links }] as const] : []
  })
  return { ...mix, knobs: mix.knobs.withAll(pruned) }
}
