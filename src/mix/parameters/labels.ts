import { type Mix, nameOf, ownersOf } from '../mix.ts'
import { parseAddress } from './address.ts'

/** An address in words, such as "Kick pan". */
export function labelOf(mix: Mix, address: string): string {
  const parameter = parseAddress(address)
  if (!parameter) return address
  const { kind, id, bus, descriptor } = parameter
  const owner = ownersOf(mix, kind)?.get(id)
  if (kind === 'knob' && owner) return nameOf(owner)
  const name = owner ? nameOf(owner) : id || kind[0]!.toUpperCase() + kind.slice(1)
  const target = bus === undefined ? '' : ` to ${nameOf(mix.buses.get(bus) ?? { id: bus })}`
  return `${name} ${inSentence(descriptor.label)}${target}`
}

/** Lower-cases a label for use in mid-sentence. An abbreviation keeps its capitals. */
export function inSentence(label: string): string {
  return label.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase())
}
