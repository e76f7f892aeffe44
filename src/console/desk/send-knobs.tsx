import type { JSX } from 'preact'
import { type Bus, nameOf } from '../../mix/mix.ts'
import type { Address, StripPath } from '../../mix/parameters/builders.ts'
import { sendAddress } from '../../mix/parameters/builders.ts'
import { Knob } from '../../widgets/index.ts'
import { useAutomatedClass, useParameter } from '../use-parameter.ts'
import type { OwnerProps } from './strip-parts.tsx'

interface StripKnobProps {
  address: Address
  label: string
  /** Shown under the knob. The value replaces it while the knob is in use. */
  caption: string
}

export function StripKnob({ address, label, caption }: StripKnobProps): JSX.Element {
  const parameter = useParameter(address, '')
  return (
    <div class={useAutomatedClass(address)}>
      <Knob {...parameter} label={label} width={27} arcWidth={2} noCenter />
      <span class="truncated" aria-hidden="true">
        {caption}
      </span>
      <span class="value" aria-hidden="true">
        {parameter.quantity.format(parameter.value)}
      </span>
    </div>
  )
}

export function SendKnobs({
  owner,
  name,
  returns,
}: OwnerProps<StripPath> & { returns: readonly Bus[] }): JSX.Element {
  return (
    <div class="strip-knobs">
      {returns.map((bus) => (
        <StripKnob
          key={bus.id}
          address={sendAddress(owner, bus.id, 'gain')}
          label={`${name} send to ${nameOf(bus)}`}
          caption={nameOf(bus)}
        />
      ))}
    </div>
  )
}
