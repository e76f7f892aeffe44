import type { JSX } from 'preact'
import { nameOf } from '../../mix/mix.ts'
import { optionsOf, parseAddress } from '../../mix/parameters/address.ts'
import type { Address, StripPath } from '../../mix/parameters/builders.ts'
import { addressIn, parseOwner } from '../../mix/parameters/builders.ts'
import type { ChoiceDescriptor } from '../../mix/parameters/descriptor.ts'
import { labelOf } from '../../mix/parameters/labels.ts'
import { useDesk } from '../desk-state.ts'
import { useValues } from '../use-parameter.ts'

export interface ParameterSelectProps {
  address: Address
  /** The text of each fixed option. */
  optionLabels: Readonly<Record<string, string>>
  /** A prefix for the options that name a strip. */
  stripPrefix?: string
  onChange?(option: string): void
}

/** A `<select>` for a choice parameter. Where the options include strips, the parameter's own strip is left out. */
export function ParameterSelect({
  address,
  optionLabels,
  stripPrefix = '',
  onChange,
}: ParameterSelectProps): JSX.Element {
  const state = useDesk()
  const [value] = useValues<string>([address])
  const mix = state.client.mix.peek()
  const { owner, descriptor } = parseAddress(address)!
  const options = optionsOf(mix, descriptor as ChoiceDescriptor).filter(
    (each) => each !== owner || each === value,
  )

  function textOf(option: string): string {
    const { kind, id = '' } = parseOwner(option) ?? {}
    return (
      optionLabels[option] ??
      stripPrefix + nameOf((kind === 'bus' ? mix.buses : mix.channels).get(id) ?? { id })
    )
  }

  function change(select: HTMLSelectElement): void {
    if (onChange) onChange(select.value)
    else state.write({ [address]: select.value })
    // A rejected write causes no render, so the element's value is restored here.
    select.value = state.read(address) as string
  }

  // Reading these signals re-renders the options when strips are added, removed or renamed.
  void [state.channels.value, state.buses.value]
  return (
    <select
      aria-label={labelOf(mix, address)}
      value={value}
      disabled={state.locked(owner)}
      onChange={(event) => change(event.currentTarget)}
    >
      {options.map((option) => (
        <option key={option} value={option}>
          {textOf(option)}
        </option>
      ))}
    </select>
  )
}

const OUTPUTS = { master: 'To master', lfe: 'To LFE only', lfe2: 'To LFE 2 only' }

export function OutputSelect({ owner }: { owner: StripPath }): JSX.Element {
  return <ParameterSelect address={addressIn(owner, 'output')} optionLabels={OUTPUTS} stripPrefix="To " />
}
