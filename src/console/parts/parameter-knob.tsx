import type { JSX } from 'preact'
import { Knob, type KnobProps } from '../../widgets/index.ts'
import { useAutomationMark, useParameter } from '../use-parameter.ts'

export interface ParameterKnobProps extends Partial<KnobProps> {
  address: string
  ownerName: string
  /** The few letters above it. */
  caption: string
}

export function ParameterKnob({ address, ownerName, caption, ...look }: ParameterKnobProps): JSX.Element {
  const parameter = useParameter(address, ownerName)
  const mark = useAutomationMark(address)
  return (
    <div class={`captioned ${mark}`}>
      <span aria-hidden="true">{caption}</span>
      <Knob {...parameter} width={34} valueText="below" showLabel={false} {...look} />
    </div>
  )
}
