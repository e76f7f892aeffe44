import type { JSX } from 'preact'
import { type Channel, nameOf } from '../../mix/mix.ts'
import { Switch } from '../desk/strip-parts.tsx'
import { useDesk } from '../desk-state.ts'
import { ParameterKnob } from '../parts/parameter-knob.tsx'
import { OutputSelect } from '../parts/parameter-select.tsx'
import { useValues } from '../use-parameter.ts'

/** The selected channel's place, in figures. */
export function SourceInspector({ channel }: { channel: Channel }): JSX.Element {
  const state = useDesk()
  const owner = `ch/${channel.id}`
  const name = nameOf(channel)
  const [spatial] = useValues([`${owner}/spatial`])
  const stereo = state.client.outline.value.isStereo(channel.id)
  const knob = (
    parameter: string,
    caption: string,
  ): { address: string; ownerName: string; caption: string } => ({
    address: `${owner}/${parameter}`,
    ownerName: `${name} source`,
    caption,
  })
  return (
    <fieldset class="inspector" aria-label={`Place of ${name}`}>
      <strong class="clipped">{name}</strong>
      <Switch owner={owner} name={name} parameter="spatial">
        Spatial
      </Switch>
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
