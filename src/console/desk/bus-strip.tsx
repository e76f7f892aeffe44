import { useComputed } from '@preact/signals'
import type { JSX } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import { setBusAppearance } from '../../mix/edits/bus-edits.ts'
import { type Bus, nameOf } from '../../mix/mix.ts'
import { colorOf } from '../../mix/palette.ts'
import type { NameOf, StripPath } from '../../mix/parameters/builders.ts'
import { addressIn, ownerPath } from '../../mix/parameters/builders.ts'
import { Fader } from '../../widgets/index.ts'
import { useDesk } from '../desk-state.ts'
import { useParameter } from '../use-parameter.ts'
import { EqThumbnail } from './eq-thumbnail.tsx'
import { NamePlate } from './name-plate.tsx'
import { SendKnobs, StripKnob } from './send-knobs.tsx'
import { FADER_TICKS, MuteSolo, type OwnerProps, StripMeter, StripReadout } from './strip-parts.tsx'

/** An effect return shows one knob, for its effect's main setting, where other strips have their sends. */
const EFFECT_KNOBS: Readonly<Record<string, { title: string; setting: NameOf<'bus'>; caption: string }>> = {
  reverb: { title: 'Reverb', setting: 'reverb/decay', caption: 'Decay' },
  delay: { title: 'Delay', setting: 'delay/time', caption: 'Time' },
}

function Level({ owner, name }: OwnerProps<StripPath>): JSX.Element {
  const level = useParameter(addressIn(owner, 'level'), name)
  const pan = useParameter(addressIn(owner, 'pan'), name)
  return (
    <>
      <div class="readouts">
        <StripReadout {...level} stored={addressIn(owner, 'gain')} />
        <StripReadout {...pan} stored={addressIn(owner, 'pan')} />
      </div>
      <div class="strip-fader">
        <Fader {...level} ticks={FADER_TICKS} />
      </div>
    </>
  )
}

export interface BusStripProps {
  bus: Bus
  effect: string
  returns: readonly Bus[]
}

export function BusStrip({ bus, effect, returns }: BusStripProps): JSX.Element {
  const { selection, silenced, editable } = useDesk()
  const ownerProps = { owner: ownerPath('bus', bus.id), name: nameOf(bus) }
  const selected = useComputed(() => selection.bus.value === bus.id).value
  const silent = useComputed(() => silenced.value.has(ownerProps.owner)).value
  const root = useRef<HTMLFieldSetElement>(null)
  const effectKnob = EFFECT_KNOBS[effect]

  // A new bus is selected, and may be scrolled out of view.
  useEffect(() => {
    if (selected) root.current!.scrollIntoView({ block: 'nearest', inline: 'nearest' })
  }, [selected])

  return (
    <fieldset
      ref={root}
      class="strip bus"
      aria-label={`${ownerProps.name} bus`}
      style={{ '--color': colorOf(bus) }}
      data-selected={selected || undefined}
      data-silent={silent || undefined}
    >
      <div class="strip-head">
        <strong>{effectKnob ? 'FX' : 'BUS'}</strong>
        <span class="truncated">{effectKnob?.title ?? 'Group'}</span>
      </div>
      {editable && <EqThumbnail {...ownerProps} />}
      {effectKnob ? (
        <div class="strip-knobs">
          <StripKnob
            address={addressIn(ownerProps.owner, effectKnob.setting)}
            label={`${ownerProps.name} ${effect} ${effectKnob.caption.toLowerCase()}`}
            caption={effectKnob.caption}
          />
        </div>
      ) : (
        <SendKnobs {...ownerProps} returns={returns} />
      )}
      <Level {...ownerProps} />
      <div class="strip-meter">
        <StripMeter source={ownerProps.owner} name={ownerProps.name} />
      </div>
      <MuteSolo {...ownerProps} />
      <NamePlate {...ownerProps} ids={[]} rename={(mix, name) => setBusAppearance(mix, bus.id, { name })} />
    </fieldset>
  )
}
