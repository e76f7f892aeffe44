import { type Mix, ownersOf, type Value } from './mix.ts'
import { type Descriptor, descriptorsOf, type OwnerKind, PARAMETERS } from './parameters.ts'
import { wrapDegrees } from './position.ts'
import { clamp } from './scales/scale.ts'

/** An address taken apart: `ch/kick/pan` has the owner `ch/kick`, the id `kick` and the name `pan`. */
export interface Parameter {
  readonly address: string
  readonly kind: OwnerKind
  readonly owner: string
  readonly id: string
  readonly name: string
  readonly descriptor: Descriptor
}

const ADDRESS = /^((ch|gang|knob)\/([^/]+)|master|monitor|transport)\/(.+)$/

export function parseAddress(address: string): Parameter | undefined {
  const [, owner, kindWithId, id = '', name] = (typeof address === 'string' && ADDRESS.exec(address)) || []
  if (!owner || !name) return undefined
  const kind = (kindWithId ?? owner) as OwnerKind
  const descriptors = descriptorsOf(kind)
  if (!Object.hasOwn(descriptors, name)) return undefined
  return { address, kind, owner, id, name, descriptor: descriptors[name]! }
}

export function hasOwner(mix: Mix, { kind, id }: Parameter): boolean {
  return ownersOf(mix, kind)?.has(id) ?? true
}

/** The parameter at an address of this mix, or an error that names it. */
export function resolve(mix: Mix, address: string): Parameter {
  const parameter = parseAddress(address)
  if (!parameter) throw new Error(`Unknown address "${String(address)}".`)
  if (!hasOwner(mix, parameter)) {
    const kind = parameter.kind === 'ch' ? 'channel' : parameter.kind
    throw new Error(`Unknown address "${address}": the mix has no ${kind} "${parameter.id}".`)
  }
  return parameter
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

export function addressesOf(mix: Mix): string[] {
  return (Object.keys(PARAMETERS) as OwnerKind[]).flatMap((kind) => {
    const ids = ownersOf(mix, kind)?.keys()
    const names = Object.keys(descriptorsOf(kind))
    return (ids ? [...ids].map((id) => `${kind}/${id}`) : [kind]).flatMap((owner) =>
      names.map((name) => `${owner}/${name}`),
    )
  })
}
