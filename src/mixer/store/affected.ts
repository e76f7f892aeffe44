import { filesOf, isListedKind, LISTED_KINDS, type Mix, OWNER_LISTS, ownersOf } from '../../mix/mix.ts'
import { addressesIn, addressesOf, findParameter } from '../../mix/parameters/address.ts'
import { type Address, ownerPath, sendAddress } from '../../mix/parameters/builders.ts'
import { type OwnerKind, PARAMETERS, SEND } from '../../mix/parameters/parameters.ts'
import { withDependants } from '../../mix/parameters/values.ts'
import type { ChangeSet } from './command.ts'

// Finds the addresses and files that a change set affects, without visiting the unchanged parts of the mix.

/** The addresses that `mix` has and `other` lacks. They are the two sides of the change set, either way round. */
function addressesOnlyIn(
  mix: Mix,
  other: Mix,
  { diff }: ChangeSet,
  listsSendsTo = (_busId: string): boolean => true,
): Address[] {
  const idsOf = (list: (typeof OWNER_LISTS)[keyof typeof OWNER_LISTS]): string[] =>
    diff[list].filter((id) => mix[list].has(id) && !other[list].has(id))
  const own = LISTED_KINDS.flatMap((kind) =>
    idsOf(OWNER_LISTS[kind]).flatMap((id) => addressesIn(mix, ownerPath(kind, id))),
  )
  const sends = idsOf('buses')
    .filter(listsSendsTo)
    .flatMap((bus) =>
      (['ch', 'bus'] as const).flatMap((kind) =>
        [...ownersOf(mix, kind)!.keys()].flatMap((id) =>
          (Object.keys(SEND) as (keyof typeof SEND)[]).map((name) =>
            sendAddress(ownerPath(kind, id), bus, name),
          ),
        ),
      ),
    )
  return [...own, ...sends]
}

/** A new bus adds a send to every strip, so those are listed only for the buses that `listsSendsTo` picks. */
export function addressesAdded(change: ChangeSet, listsSendsTo: (busId: string) => boolean): Address[] {
  return addressesOnlyIn(change.after, change.before, change, listsSendsTo)
}

export function addressesRemoved(change: ChangeSet): Address[] {
  return addressesOnlyIn(change.before, change.after, change)
}

/** The addresses whose values may have changed, including derived ones. For an edit, they are in channel order. */
export function addressesTouched(change: ChangeSet): Iterable<Address> {
  const { type, before, after, diff, values, overrides } = change
  if (type === 'load') return addressesOf(after)
  if (type === 'write') return withDependants(after, values.keys())
  const owners = [
    ...[...withDependants(after, [...values.keys(), ...overrides.keys()])].flatMap(
      (address) => findParameter(after, address) ?? [],
    ),
    ...LISTED_KINDS.flatMap((kind) =>
      diff[OWNER_LISTS[kind]].filter((id) => !ownersOf(before, kind)!.has(id)).map((id) => ({ kind, id })),
    ),
    // A channel's derived level depends on its gang.
    ...diff.gangOf.map((id) => ({ kind: 'ch', id })),
    ...diff.gangs.map((id) => ({ kind: 'gang', id })),
  ]
  return (Object.keys(PARAMETERS) as OwnerKind[]).flatMap((kind) => {
    const ids = owners.flatMap((owner) => (owner.kind === kind ? [owner.id] : []))
    if (!ids.length) return []
    if (!isListedKind(kind)) return addressesIn(after, kind)
    return after[OWNER_LISTS[kind]].sorted(ids).flatMap((id) => addressesIn(after, ownerPath(kind, id)))
  })
}

/** The files used by the changed channels and pads, before or after the change. A file appears once for each use. */
export function sourcesTouched(change: ChangeSet, side: 'before' | 'after'): string[] {
  const { channels, pads } = change[side]
  const clips = change.diff.channels.flatMap((id) => channels.get(id)?.clips ?? [])
  return [...clips, ...change.diff.pads.flatMap((id) => pads.get(id) ?? [])].flatMap(filesOf)
}
