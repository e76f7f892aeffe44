import { type Mix, OWNER_LISTS, ownersOf, type Value } from '../mix.ts'
import { clamp } from '../scales/scale.ts'
import { wrapDegrees } from '../spatial/position.ts'
import { didYouMean, nearest } from '../text/nearest.ts'
import { describeValue, quote } from '../text/text-error.ts'
import { type Address, addressIn, type OwnerPath, ownerPath, parseOwner } from './builders.ts'
import type { ChoiceDescriptor, Descriptor } from './descriptor.ts'
import { descriptorsOf, type OwnerKind, PARAMETERS, SEND } from './parameters.ts'

/** A parsed address: `ch/kick/pan` has the owner `ch/kick`, the id `kick` and the name `pan`. */
export interface Parameter {
  readonly address: Address
  readonly kind: OwnerKind
  readonly owner: OwnerPath
  readonly id: string
  readonly name: string
  /** For a send's parameter, the id of its bus. */
  readonly bus: string | undefined
  readonly descriptor: Descriptor
}

const ADDRESS = new RegExp(`^((${Object.keys(OWNER_LISTS).join('|')})/([^/]+)|[a-z]+)/(.+)$`)
const SEND_NAME = /^send\/([^/]+)\/(.+)$/

export function parseAddress(address: string): Parameter | undefined {
  const [, owner, kindWithId, id = '', name] = (typeof address === 'string' && ADDRESS.exec(address)) || []
  const kind = (kindWithId ?? owner) as OwnerKind
  if (!owner || !name || !Object.hasOwn(PARAMETERS, kind) || (!id && kind in OWNER_LISTS)) return undefined
  const [, bus, ofSend] = (hasSends(kind) && SEND_NAME.exec(name)) || []
  const descriptors: Record<string, Descriptor> = ofSend ? SEND : descriptorsOf(kind)
  if (!Object.hasOwn(descriptors, ofSend ?? name)) return undefined
  const descriptor = descriptors[ofSend ?? name]!
  return { address: address as Address, kind, owner: owner as OwnerPath, id, name, bus, descriptor }
}

function hasSends(kind: OwnerKind): boolean {
  return kind === 'ch' || kind === 'bus'
}

/** Whether the mix has the address's owner and, for a send, its bus. */
export function hasOwner(mix: Mix, { kind, id, bus }: Parameter): boolean {
  return (ownersOf(mix, kind)?.has(id) ?? true) && (bus === undefined || mix.buses.has(bus))
}

/** Terms from other mixers, mapped to Gangway's, for "did you mean" hints. */
const SYNONYMS = new Map([
  ['channel', 'ch'],
  ['track', 'ch'],
  ['group', 'gang'],
  ['volume', 'gain'],
  ['vol', 'gain'],
  ['fader', 'level'],
  ['phase', 'invert'],
  ['polarity', 'invert'],
])

/** The closest valid address. It is matched one level at a time, so it is fast in a large mix. */
function nearestAddress(mix: Mix, wrong: string): string | undefined {
  const parts = wrong.split(/[/.\\]/, 8).filter(Boolean)
  const canonical = (part: string): string => SYNONYMS.get(part.toLowerCase()) ?? part
  const first = canonical(parts[0] ?? '')
  const unnamed = !Object.hasOwn(PARAMETERS, first) && mix.channels.has(parts[0] ?? '')
  const kind = unnamed ? 'ch' : (nearest(first, Object.keys(PARAMETERS)) as OwnerKind)
  const rest = parts.slice(unnamed ? 0 : 1)
  const owners = ownersOf(mix, kind)
  const id = owners && nearest(rest.shift() ?? '', owners.keys())
  if (owners && !id) return undefined
  return [kind, id, nearest(canonical(rest.join('/')), namesOf(mix, kind))].filter(Boolean).join('/')
}

/** The parameter at an address of this mix, or an error that names the address. */
export function resolve(mix: Mix, address: string): Parameter {
  const parameter = parseAddress(address)
  const advice = (): string => didYouMean(nearestAddress(mix, String(address)))
  if (!parameter) throw new Error(`Unknown address ${quote(String(address))}.${advice()}`)
  if (hasOwner(mix, parameter)) return parameter
  const { kind, id, bus } = parameter
  const missing = ownersOf(mix, kind)?.has(id)
    ? `bus ${quote(bus!)}`
    : `${kind === 'ch' ? 'channel' : kind} ${quote(id)}`
  throw new Error(`Unknown address ${quote(address)}: the mix has no ${missing}.${advice()}`)
}

/** The parameter at an address, if this mix has one there. */
export function findParameter(mix: Mix, address: string): Parameter | undefined {
  const parameter = parseAddress(address)
  return parameter && hasOwner(mix, parameter) ? parameter : undefined
}

/** A choice's own options, and then the strips of this mix that it may name. */
export function optionsOf(mix: Mix, { options, others }: ChoiceDescriptor): readonly string[] {
  return others
    ? [...options, ...[...ownersOf(mix, others)!.keys()].map((id) => ownerPath(others, id))]
    : options
}

function isOption(mix: Mix, { options, others }: ChoiceDescriptor, value: unknown): boolean {
  if (typeof value !== 'string') return false
  const named = parseOwner(value)
  return (
    options.includes(value) || (named?.kind === others && ownersOf(mix, others!)?.has(named!.id) === true)
  )
}

/** The value, clamped to the parameter's range, or an error that names the address. */
export function checkValue(mix: Mix, { address, descriptor }: Parameter, value: unknown): Value {
  if (descriptor.type === 'switch' && typeof value === 'boolean') return value
  if (descriptor.type === 'choice' && isOption(mix, descriptor, value)) return value as string
  if (descriptor.type === 'number' && typeof value === 'number' && !Number.isNaN(value)) {
    const { min, max } = descriptor.quantity.scale
    // Adding zero turns −0 into 0, which is the default that files leave out.
    return clamp(descriptor.wraps && Number.isFinite(value) ? wrapDegrees(value) : value, min, max) + 0
  }
  const options =
    descriptor.type === 'choice' &&
    optionsOf(mix, descriptor)
      .map((option) => `"${option}"`)
      .join(', ')
  const wanted = options ? `one of ${options}` : descriptor.type === 'switch' ? 'true or false' : 'a number'
  const given = (typeof value === 'string' ? 'the text ' : '') + describeValue(value)
  throw new TypeError(`${quote(address)} takes ${wanted}, not ${given}.`)
}

function namesOf(mix: Mix, kind: OwnerKind): string[] {
  const sends = [...mix.buses.keys()].flatMap((bus) => Object.keys(SEND).map((name) => `send/${bus}/${name}`))
  return [...Object.keys(descriptorsOf(kind)), ...(hasSends(kind) ? sends : [])]
}

/** All the addresses of one owner. */
export function addressesIn(mix: Mix, owner: OwnerPath): Address[] {
  return namesOf(mix, parseOwner(owner)!.kind).map((name) => addressIn(owner, name as never))
}

export function addressesOf(mix: Mix): Address[] {
  return (Object.keys(PARAMETERS) as OwnerKind[]).flatMap((kind) => {
    const ids = ownersOf(mix, kind)?.keys()
    const names = namesOf(mix, kind)
    const owners = ids ? [...ids].map((id) => `${kind}/${id}`) : [kind]
    return owners.flatMap((owner) => names.map((name) => `${owner}/${name}` as Address))
  })
}

/** Whether a mix has the address, and for a choice, the strip that the value names. */
export function isValidIn(mix: Mix, address: string, value: unknown): boolean {
  const descriptor = findParameter(mix, address)?.descriptor
  return descriptor !== undefined && (descriptor.type !== 'choice' || isOption(mix, descriptor, value))
}
