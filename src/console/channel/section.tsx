import type { ComponentChildren, JSX } from 'preact'
import type { Address } from '../../mix/parameters/builders.ts'
import { labelOf } from '../../mix/parameters/labels.ts'
import type { AddressValues } from '../desk-state.ts'
import { type DeskState, useDesk } from '../desk-state.ts'
import { ParameterKnob, type ParameterKnobProps } from '../parts/parameter-knob.tsx'
import { type ControlGesture, useGesture } from '../use-parameter.ts'

/** The switch that puts a processor in the signal path, and the value at which it does. */
export type EnableSwitch = readonly [address: Address, enabledValue: boolean]

/** Writes a processor's settings, and enables it if it is off or bypassed, so that the change is heard. */
export function writeAndEnable(
  state: DeskState,
  values: AddressValues,
  enable: EnableSwitch | undefined,
  gesture?: ControlGesture,
): void {
  const writer = gesture ?? state
  if (enable && state.read(enable[0]) !== enable[1]) writer.write({ ...values, [enable[0]]: enable[1] })
  else writer.write(values)
}

interface ProcessorKnobProps extends Omit<ParameterKnobProps, 'ownerName'> {
  /** Turning the knob also sets this switch. */
  enable?: EnableSwitch
}

export function ProcessorKnob({ address, enable, ...knobProps }: ProcessorKnobProps): JSX.Element {
  const state = useDesk()
  const gesture = useGesture()
  return (
    <ParameterKnob
      gesture={gesture}
      address={address}
      ownerName=""
      label={labelOf(state.client.mix.peek(), address)}
      noCenter
      onChange={(value) => writeAndEnable(state, { [address]: value }, enable, gesture)}
      {...knobProps}
    />
  )
}

interface SectionProps {
  title: string
  class: string
  off?: boolean
  /** Controls shown beside the title. */
  headerControls?: ComponentChildren
  children: ComponentChildren
}

export function Section({ title, class: kind, off, headerControls, children }: SectionProps): JSX.Element {
  return (
    <fieldset class={`processor ${kind}`} aria-label={title} data-off={off || undefined}>
      <div class="processor-head">
        <strong>{title}</strong>
        {headerControls}
      </div>
      {children}
    </fieldset>
  )
}
