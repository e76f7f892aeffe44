import type { Mix, SuperKnob } from '../mix.ts'
import { newId } from '../naming.ts'
import { parseAddress, resolve } from '../parameters/address.ts'
import type { NumberDescriptor } from '../parameters/descriptor.ts'
import { linkValue } from '../scales/links.ts'
import type { Quantity } from '../scales/quantity.ts'
import { quote } from '../text/text-error.ts'

/** The quantity of an address that a super knob may drive; otherwise an error that says why not. */
export function linkedQuantity(mix: Mix, address: string): Quantity {
  const { kind, descriptor } = resolve(mix, address)
  if (descriptor.type === 'number' && kind !== 'knob' && !descriptor.transport) return descriptor.quantity
  throw new Error(
    `A super knob cannot drive ${quote(address)}: it drives only numeric mix parameters, not switches, choices, the transport or other super knobs.`,
  )
}

/** The value of each linked address when the super knob is at this position. */
export function linkedValues(mix: Mix, id: string, position: number): Record<string, number> {
  const entries = mix.knobs.get(id)!.links.map((link) => {
    const { quantity } = parseAddress(link.address)!.descriptor as NumberDescriptor
    return [link.address, linkValue(link, position, quantity)]
  })
  return Object.fromEntries(entries)
}

export function addKnob(mix: Mix, name: string): Mix {
  const id = newId(name, mix.knobs, 'knob')
  return { ...mix, knobs: mix.knobs.with(id, { id, name, links: [] }) }
}

export function changeKnob(mix: Mix, id: string, change: Partial<Omit<SuperKnob, 'id'>>): Mix {
  const knob = { ...mix.knobs.get(id)!, ...change }
  for (const { address } of knob.links) linkedQuantity(mix, address)
  return { ...mix, knobs: mix.knobs.with(id, knob) }
}
