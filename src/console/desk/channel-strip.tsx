import { useComputed } from '@preact/signals'
import type { JSX } from 'preact'
import { setChannelAppearance } from '../../mix/edits/channel-edits.ts'
import { type Bus, type Channel, nameOf } from '../../mix/mix.ts'
import { colorOf } from '../../mix/palette.ts'
import type { OwnerPath } from '../../mix/parameters/builders.ts'
import { addressIn, ownerPath } from '../../mix/parameters/builders.ts'
import { wrapDegrees } from '../../mix/spatial/position.ts'
import { type ControlProps, Knob, Ltp } from '../../widgets/index.ts'
import { useDesk } from '../desk-state.ts'
import { Icon } from '../parts/icon.tsx'
import { useGesture, useParameter, useValues } from '../use-parameter.ts'
import { EqThumbnail } from './eq-thumbnail.tsx'
import { NamePlate } from './name-plate.tsx'
import { SendKnobs } from './send-knobs.tsx'
import {
  FADER_TICKS,
  MuteSolo,
  type OwnerProps,
  ParameterSwitch,
  StripMeter,
  StripReadout,
} from './strip-parts.tsx'

/** Trim and polarity on the strip itself, for a desk that has no Channel view. */
function TrimAndPolarity({ owner, name }: OwnerProps<OwnerPath<'ch'>>): JSX.Element {
  const trim = useParameter(addressIn(owner, 'trim'), name)
  return (
    <div class="strip-input">
      <Knob {...trim} width={30} knobStyle="panner" showLabel={false} />
      <span aria-hidden="true">
        {trim.value === 0 ? 'Trim' : trim.quantity.format(trim.value).replace(' dB', '')}
      </span>
      <ParameterSwitch address={addressIn(owner, 'invert')} name={name}>
        <Icon name="polarity" />
      </ParameterSwitch>
    </div>
  )
}

/**
 * Negates an azimuth control. Azimuth increases to the left, but turning a cap to the right must move the sound
 * right.
 */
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

function LevelAndPan({ owner, name }: OwnerProps<OwnerPath<'ch'>>): JSX.Element {
  const gesture = useGesture()
  const level = useParameter(addressIn(owner, 'level'), name, gesture)
  const freestyle = useDesk().preferences.freestyle.value
  const [spatial] = useValues<boolean>([addressIn(owner, 'spatial')])
  const positionAddress = addressIn(owner, spatial ? 'azimuth' : 'pan')
  const position = useParameter(positionAddress, name, gesture)
  const pan = spatial ? clockwise(position) : position
  return (
    <>
      <div class="readouts" data-spatial={spatial || undefined}>
        <StripReadout {...level} stored={addressIn(owner, 'gain')} />
        <StripReadout {...pan} stored={positionAddress} />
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
  /** The effect returns that the strip has send knobs for. */
  returns: readonly Bus[]
  /** Shown instead of the EQ thumbnail. */
  alert?: JSX.Element
}

export function ChannelStrip({
  channel,
  number,
  stereo,
  gangName,
  returns,
  alert,
}: ChannelStripProps): JSX.Element {
  const { selection, silenced, editable } = useDesk()
  const { id } = channel
  const ownerProps = { owner: ownerPath('ch', id), name: nameOf(channel) }
  const selected = useComputed(() => selection.has(id)).value
  const silent = useComputed(() => silenced.value.has(ownerProps.owner)).value
  return (
    <fieldset
      class="strip"
      part="track"
      aria-label={ownerProps.name}
      style={{ '--color': colorOf(channel) }}
      data-channel={id}
      data-selected={selected || undefined}
      data-silent={silent || undefined}
    >
      <label class="strip-head" title={`${stereo ? 'Stereo' : 'Mono'}${gangName ? `, in ${gangName}` : ''}`}>
        <input
          type="checkbox"
          hidden={!editable}
          aria-label={`Select ${ownerProps.name}`}
          checked={selected}
          onChange={() => selection.toggle([id])}
        />
        <span>{number}</span>
        <span class="truncated" data-ganged={gangName}>
          {gangName ?? (stereo ? 'Stereo' : 'Mono')}
        </span>
      </label>
      {alert ?? (editable ? <EqThumbnail {...ownerProps} /> : <TrimAndPolarity {...ownerProps} />)}
      <SendKnobs {...ownerProps} returns={returns} />
      <LevelAndPan {...ownerProps} />
      <div class="strip-meter">
        <StripMeter source={ownerProps.owner} name={ownerProps.name} />
      </div>
      <MuteSolo {...ownerProps} />
      <NamePlate
        {...ownerProps}
        ids={[id]}
        rename={(mix, name) => setChannelAppearance(mix, [id], { name })}
      />
    </fieldset>
  )
}
