import type { JSX } from 'preact'
import { type Channel, nameOf } from '../../mix/mix.ts'
import type { Address, NameOf } from '../../mix/parameters/builders.ts'
import { addressIn, ownerPath } from '../../mix/parameters/builders.ts'
import { ParameterSwitch } from '../desk/strip-parts.tsx'
import { useDesk } from '../desk-state.ts'
import { ParameterKnob } from '../parts/parameter-knob.tsx'
import { OutputSelect } from '../parts/parameter-select.tsx'
import { useValues } from '../use-parameter.ts'

/** The spatial settings of the selected channel. */
export function SourceInspector({ channel }: { channel: Channel }): JSX.Element {
  const state = useDesk()
  const owner = ownerPath('ch', channel.id)
  const name = nameOf(channel)
  const [spatial] = useValues([addressIn(owner, 'spatial')])
  const stereo = state.client.outline.value.isStereo(channel.id)
  const knob = (
    parameter: NameOf<'ch'>,
    caption: string,
  ): { address: Address; ownerName: string; caption: string } => ({
    address: addressIn(owner, parameter),
    ownerName: `${name} source`,
    caption,
  })
  return (
    <fieldset class="inspector" aria-label={`Position of  ${name}`}>
      <strong class="truncated">{name}</strong>
      <ParameterSwitch address={addressIn(owner, 'spatial')} name={name}>
        Spatial
      </ParameterSwitch>
      {spatial && (
        <>
          <ParameterKnob {...knob('elevation', 'Height')} knobStyle="panner" />
          <ParameterKnob {...knob('distance', 'Distance')} />
          {stereo && <ParameterKnob {...knob('width', 'Width')} />}
        </>
      )}
      <ParameterKnob {...knob('lfe', 'LFE')} />
      <OutputSelect owner={owner} />
    </fieldset>
  )
}
