import type { JSX } from 'preact'
import { type Bus, nameOf } from '../../mix/mix.ts'
import { colorOf } from '../../mix/palette.ts'
import type { StripPath } from '../../mix/parameters/builders.ts'
import { ownerPath, parseOwner, sendAddress } from '../../mix/parameters/builders.ts'
import { Button } from '../../widgets/index.ts'
import { AddBus } from '../desk/add-bus.tsx'
import type { OwnerProps } from '../desk/strip-parts.tsx'
import { useDesk } from '../desk-state.ts'
import { useAutomatedClass, useValues } from '../use-parameter.ts'
import { ProcessorKnob, Section } from './section.tsx'

function Send({ owner, name, bus }: OwnerProps<StripPath> & { bus: Bus }): JSX.Element {
  const state = useDesk()
  const address = sendAddress(owner, bus.id, 'pre')
  const [pre] = useValues<boolean>([address])
  return (
    <div class="send" style={{ '--color': colorOf(bus) }}>
      <div>
        <strong class="truncated" title={nameOf(bus)}>
          {nameOf(bus)}
        </strong>
        <Button
          class={useAutomatedClass(address)}
          label={`${name} pre-fader send to ${nameOf(bus)}`}
          title="Send before the fader and the mute"
          value={pre!}
          onChange={(value) => state.write({ [address]: value })}
        >
          Pre
        </Button>
      </div>
      <ProcessorKnob
        address={sendAddress(owner, bus.id, 'gain')}
        caption="Level"
        label={`${name} send level to ${nameOf(bus)}`}
      />
      <ProcessorKnob address={sendAddress(owner, bus.id, 'pan')} caption="Pan" knobStyle="panner" />
    </div>
  )
}

export function SendsSection({ owner, name }: OwnerProps<StripPath>): JSX.Element {
  const state = useDesk()
  const { kind, id } = parseOwner(owner)!
  const buses = [...state.buses.value.values()].filter((bus) => ownerPath('bus', bus.id) !== owner)
  return (
    <Section title="Sends" class="sends" headerControls={<AddBus sources={kind === 'ch' ? [id] : []} />}>
      <div class="send-list">
        {buses.map((bus) => (
          <Send key={bus.id} owner={owner} name={name} bus={bus} />
        ))}
        {buses.length === 0 && <p>Add a reverb or a delay to send to.</p>}
      </div>
    </Section>
  )
}
