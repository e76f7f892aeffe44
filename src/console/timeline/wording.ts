import { type Mix, nameOf, ownersOf } from '../../mix/mix.ts'
import { parseAddress } from '../../mix/parameters/address.ts'

/** `owner` is such as `ch/kick` or `master`. */
export function ownerName(mix: Mix, owner: string): string {
  const [kind = '', id] = owner.split('/')
  return id ? nameOf(ownersOf(mix, kind)?.get(id) ?? { id }) : kind[0]!.toUpperCase() + kind.slice(1)
}

/** An address in words, for where its owner is known. */
export function laneName(mix: Mix, address: string): string {
  const { descriptor, bus } = parseAddress(address)!
  return bus === undefined ? descriptor.label : `${descriptor.label} to ${ownerName(mix, `bus/${bus}`)}`
}
