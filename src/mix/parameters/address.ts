import { type Mix, OWNER_LISTS, ownersOf, type Value } from '../mix.ts'
import { clamp } from '../scales/scale.ts'
import { wrapDegrees } from '../spatial/position.ts'
import { didYouMean, nearest } from '../text/nearest.ts'
import type { Descriptor } from './descriptor.ts'
import { descriptorsOf, type OwnerKind, PARAMETERS, SEND } from './parameters.ts'

/** An address taken apart: `ch/kick/pan` has the owner `ch/kick`, the id `kick` and the name `pan`. */
export interface Parameter {
  readonly address: string
  readonly kind: OwnerKind
  readonly owner: string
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
  return { address, kind, owner, id, name, bus, descriptor: descriptors[ofSend ?? name]! }
}

function hasSends(kind: OwnerKind): boolean {
  return kind === 'ch' || kind === 'bus'
}

/** Whether this mix has all that the address names. */
export function hasOwner(mix: Mix, { kind, id, bus }: Parameter): boolean {
  return (ownersOf(mix, kind)?.has(id) ?? true) && (bus === undefined || mix.buses.has(bus))
}

/** What other mixers call these. */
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

/** Matched part by part, which stays quick in a mix of any size. */
function nearestAddress(mix: Mix, wrong: string): string | undefined {
  const parts = wrong.split(/[/.\\]/, 8).filter(Boolean)
  const usual = (part: string): string => SYNONYMS.get(part.toLowerCase()) ?? part
  const first = usual(parts[0] ?? '')
  const unnamed = !Object.hasOwn(PARAMETERS, first) && mix.channels.has(parts[0]!)
  const kind = unnamed ? 'ch' : (nearest(first, Object.keys(PARAMETERS)) as OwnerKind)
  const rest = parts.slice(unnamed ? 0 : 1)
  const owners = ownersOf(mix, kind)
  const id = owners && nearest(rest.shift() ?? '', owners.keys())
  if (owners && !id) return undefined
  return [kind, id, nearest(usual(rest.join('/')), namesOf(mix, kind))].filter(Boolean).join('/')
}

/** The parameter at an address of this mix, with all its options if it is a choice; or an error that names it. */
export function resolve(mix: Mix, address: string): Parameter {
  const parameter = parseAddress(address)
  const advice = (): string => didYouMean(nearestAddress(mix, String(address)))
  if (!parameter) throw new Error(`Unknown address "${String(address)}".${advice()}`)
  const { kind, id, bus, descriptor } = parameter
  if (!hasOwner(mix, parameter)) {
    const lacking = ownersOf(mix, kind)?.has(id)
      ? `bus "${bus}"`
      : `${kind === 'ch' ? 'channel' : kind} "${id}"`
    throw new Error(`Unknown address "${address}": the mix has no ${lacking}.${advice()}`)
  }
  if (descriptor.type !== 'choice' || !descriptor.others) return parameter
  const others = [...ownersOf(mix, descriptor.others)!.keys()].map((other) => `${descriptor.others}/${other}`)
  return { ...parameter, descriptor: { ...descriptor, options: [...descriptor.options, ...others] } }
}

/** Whether it is saved in a mix's values. */
export function isStored({ kind, descriptor }: Parameter): boolean {
  return kind !== 'transport' && !descriptor.derived && !descriptor.transient
}

export function isAutomatable(parameter: Parameter): boolean {
  return (
    isStored(parameter) &&
    parameter.descriptor.type !== 'choice' &&
    !['knob', 'scene', 'pad', 'input'].includes(parameter.kind)
  )
}

/** The value, clamped to the parameter's range, or an error that names the address. */
export function checkValue({ address, descriptor }: Parameter, value: unknown): Value {
  if (descriptor.type === 'switch' && typeof value === 'boolean') return value
  if (descriptor.type === 'choice' && descriptor.options.includes(value as string)) return value as string
  if (descriptor.type === 'number' && typeof value === 'number' && !Number.isNaN(value)) {
    const { min, max } = descriptor.quantity.scale
    // Adding zero turns −0 into 0, which is the default that files leave out.
    return clamp(descriptor.wraps && Number.isFinite(value) ? wrapDegrees(value) : value, min, max) + 0
  }
  const options = descriptor.type === 'choice' && descriptor.options.map((option) => `"${option}"`).join(', ')
  const wanted = options ? `one of ${options}` : descriptor.type === 'switch' ? 'true or false' : 'a number'
  const given = typeof value === 'string' ? `the text "${value}"` : describe(value)
  throw new TypeError(`"${address}" takes ${wanted}, not ${given}.`)
}

function describe(value: unknown): string {
  if (Array.isArray(value)) return 'a list'
  return typeof value === 'object' && value !== null ? 'an object' : String(value)
}

function namesOf(mix: Mix, kind: OwnerKind): string[] {
  const sends = [...mix.buses.keys()].flatMap((bus) => Object.keys(SEND).map((name) => `send/${bus}/${name}`))
  return [...Object.keys(descriptorsOf(kind)), ...(hasSends(kind) ? sends : [])]
}

export function addressesOf(mix: Mix): string[] {
  return (Object.keys(PARAMETERS) as OwnerKind[]).flatMap((kind) => {
    const ids = ownersOf(mix, kind)?.keys()
    const names = namesOf(mix, kind)
    const owners = ids ? [...ids].map((id) => `${kind}/${id}`) : [kind]
    return owners.flatMap((owner) => names.map((name) => `${owner}/${name}`))
  })
}

/** Whether a mix has all that an address names, and for a choice, the option too. */
export function stillHolds(mix: Mix, address: string, value: unknown): boolean {
  const parameter = parseAddress(address)
  if (!parameter || !hasOwner(mix, parameter)) return false
  const { descriptor } = resolve(mix, address)
  return descriptor.type !== 'choice' || descriptor.options.includes(value as string)
}
