import type { JSX } from 'preact'
import type { Address } from '../../mix/parameters/builders.ts'
import { Knob, type KnobProps } from '../../widgets/index.ts'
import { type ControlGesture, useAutomatedClass, useParameter } from '../use-parameter.ts'

export interface ParameterKnobProps extends Partial<KnobProps> {
  address: Address
  ownerName: string
  /** The short label above the knob. */
  caption: string
  /** Pass this with a custom `onChange`, which should write through it. */
  gesture?: ControlGesture
}

export function ParameterKnob({
  address,
  ownerName,
  caption,
  gesture,
  ...knobProps
}: ParameterKnobProps): JSX.Element {
  const parameter = useParameter(address, ownerName, gesture)
  const mark = useAutomatedClass(address)
  return (
    <div class={`captioned ${mark}`}>
      <span aria-hidden="true">{caption}</span>
      <Knob {...parameter} width={34} valueText="below" showLabel={false} {...knobProps} />
    </div>
  )
}
