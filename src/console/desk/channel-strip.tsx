import { useComputed } from '@preact/signals'
import type { JSX } from 'preact'
import { restyleChannels } from '../../mix/channel-edits.ts'
import { type Channel, nameOf } from '../../mix/mix.ts'
import { colorOf } from '../../mix/palette.ts'
import { wrapDegrees } from '../../mix/position.ts'
import { type ControlProps, Knob, Ltp, Readout } from '../../widgets/index.ts'
import { useDesk } from '../desk-state.ts'
import { Icon } from '../parts/icon.tsx'
import { useParameter, useValues } from '../use-parameter.ts'
import { NamePlate } from './name-plate.tsx'
import { FADER_TICKS, MuteSolo, type OwnerProps, StripMeter, Switch } from './strip-parts.tsx'

function Input({ owner, name }: OwnerProps): JSX.Element {
  const trim = useParameter(`${owner}/trim`, name)
  return (
    <div class="strip-input">
      <Knob {...trim} width={30} knobStyle="panner" showLabel={false} />
      <span aria-hidden="true">
        {trim.value === 0 ? 'Trim' : trim.quantity.format(trim.value).replace(' dB', '')}
      </span>
      <Switch owner={owner} name={name} parameter="invert">
        <Icon name="polarity" />
      </Switch>
    </div>
  )
}

/** Azimuth grows to the left, but a cap that is turned to the right must send the sound to the right. */
function clockwise({ quantity, value, onChange, ...rest }: ControlProps): ControlProps {
  const parse = (text: string): number | undefined => {
    const azimuth = quantity.parse(text)
    return azimuth && -wrapDegrees(azimuth)
  }
  return {
    ...rest,
    quantity: { ...quantity, format: (turn) => quantity.format(-turn), parse },
    value: -value,
    onChange: (turn) => onChange(-turn),
  }
}

function LevelAndPan({ owner, name }: OwnerProps): JSX.Element {
  const level = useParameter(`${owner}/level`, name)
  const freestyle = useDesk().preferences.freestyle.value
  const [spatial] = useValues<boolean>([`${owner}/spatial`])
  const placing = useParameter(`${owner}/${spatial ? 'azimuth' : 'pan'}`, name)
  const pan = spatial ? clockwise(placing) : placing
  return (
    <>
      <div class="readouts">
        <Readout {...level} />
        <Readout {...pan} />
      </div>
      <div class="strip-fader">
        <Ltp
          {...level}
          ticks={FADER_TICKS}
          capRadius={17}
          freestyle={freestyle}
          rotationLabel={pan.label}
          rotationQuantity={pan.quantity}
          rotation={pan.value}
          onRotate={pan.onChange}
        />
      </div>
    </>
  )
}

export interface ChannelStripProps {
  channel: Channel
  /** Counted from 1. */
  number: number
  stereo: boolean
  gangName: string | undefined
}

export function ChannelStrip({ channel, number, stereo, gangName }: ChannelStripProps): JSX.Element {
  const { selection, silenced, editable } = useDesk()
  const { id } = channel
  const who = { owner: `ch/${id}`, name: nameOf(channel) }
  const selected = useComputed(() => selection.has(id)).value
  const silent = useComputed(() => silenced.value.has(id)).value
  return (
    <fieldset
      class="strip"
      aria-label={who.name}
      style={{ '--color': colorOf(channel) }}
      data-channel={id}
      data-selected={selected || undefined}
      data-silent={silent || undefined}
    >
      <label class="strip-head" title={`${stereo ? 'Stereo' : 'Mono'}${gangName ? `, in ${gangName}` : ''}`}>
        <input
          type="checkbox"
          hidden={!editable}
          aria-label={`Select ${who.name}`}
          checked={selected}
          onChange={() => selection.toggle([id])}
        />
        <span>{number}</span>
        <span class="clipped" data-ganged={gangName}>
          {gangName ?? (stereo ? 'Stereo' : 'Mono')}
        </span>
      </label>
      <Input {...who} />
      <LevelAndPan {...who} />
      <div class="strip-meter">
        <StripMeter {...who} />
      </div>
      <MuteSolo {...who} />
      <NamePlate {...who} ids={[id]} rename={(mix, name) => restyleChannels(mix, [id], { name })} />
    </fieldset>
  )
}
