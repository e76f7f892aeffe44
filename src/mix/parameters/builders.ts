import { type ListedKind, OWNER_LISTS } from '../mix.ts'
import { type OwnerKind, PARAMETERS, type SEND } from './parameters.ts'

// Addresses and owners are strings, as they are in files and on the wire. These types and builders let the compiler
// check the ones that the code makes. `parseAddress` checks those that come from outside.

/** What an address begins with: `ch/kick` for a kind that has ids, or the kind alone, such as `master`. */
export type OwnerPath<Kind extends OwnerKind = OwnerKind> = Kind extends ListedKind
  ? `${Kind}/${string}`
  : Kind

/** A channel or a bus. */
export type StripPath = OwnerPath<'ch' | 'bus'>

type KindOf<Path extends OwnerPath> = Path extends `${infer Kind}/${string}`
  ? Kind & OwnerKind
  : Path & OwnerKind

/** The names of a kind's parameters; for several kinds, those that all of them have. */
export type NameOf<Kind extends OwnerKind> = keyof (typeof PARAMETERS)[Kind] & string

export type Address =
  | { [Kind in OwnerKind]: `${OwnerPath<Kind>}/${NameOf<Kind>}` }[OwnerKind]
  | `${StripPath}/send/${string}/${keyof typeof SEND}`

export function ownerPath<Kind extends ListedKind>(kind: Kind, id: string): OwnerPath<Kind> {
  return `${kind}/${id}` as OwnerPath<Kind>
}

/** `addressOf('ch', 'kick', 'pan')` is `ch/kick/pan`. */
export function addressOf<Kind extends ListedKind>(kind: Kind, id: string, name: NameOf<Kind>): Address {
  return `${kind}/${id}/${name}` as Address
}

/** `addressIn('ch/kick', 'pan')` is `ch/kick/pan`. */
export function addressIn<Path extends OwnerPath>(owner: Path, name: NameOf<KindOf<Path>>): Address {
  return `${owner}/${name}` as Address
}

export function sendAddress(strip: StripPath, busId: string, name: keyof typeof SEND): Address {
  return `${strip}/send/${busId}/${name}`
}

/** The id is empty for a kind that has none. Undefined for text that is no owner's path. */
export function parseOwner(path: string): { readonly kind: OwnerKind; readonly id: string } | undefined {
  const slash = path.indexOf('/')
  const [kind, id] = slash < 0 ? [path, ''] : [path.slice(0, slash), path.slice(slash + 1)]
  const known = Object.hasOwn(id ? OWNER_LISTS : PARAMETERS, kind) && Boolean(id) === kind in OWNER_LISTS
  return known ? { kind: kind as OwnerKind, id } : undefined
}

/** The id in a path, if the path is of this kind. */
export function idIn(kind: ListedKind, path: string | undefined): string | undefined {
  return path?.startsWith(`${kind}/`) ? path.slice(kind.length + 1) : undefined
}

/** Narrows a path to one kind of owner. */
export function isOfKind<Kind extends ListedKind>(kind: Kind, path: string): path is OwnerPath<Kind> {
  return idIn(kind, path) !== undefined
}
