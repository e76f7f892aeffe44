import { type Mix, nameOf, ownersOf } from '../../mix/mix.ts'
import { parseAddress } from '../../mix/parameters/address.ts'
import type { Address, OwnerPath } from '../../mix/parameters/builders.ts'
import { ownerPath, parseOwner } from '../../mix/parameters/builders.ts'

export function ownerName(mix: Mix, owner: OwnerPath): string {
  const { kind, id } = parseOwner(owner)!
  return id ? nameOf(ownersOf(mix, kind)?.get(id) ?? { id }) : kind[0]!.toUpperCase() + kind.slice(1)
}

/** A lane's label, without the owner's name. */
export function laneName(mix: Mix, address: Address): string {
  const { descriptor, bus } = parseAddress(address)!
  return bus === undefined
    ? descriptor.label
    : `${descriptor.label} to ${ownerName(mix, ownerPath('bus', bus))}`
}
