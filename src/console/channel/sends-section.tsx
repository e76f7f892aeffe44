import type { JSX } from 'preact'
import { type Bus, nameOf } from '../../mix/mix.ts'
import { colorOf } from '../../mix/palette.ts'
import { Button } from '../../widgets/index.ts'
import { AddBus } from '../desk/add-bus.tsx'
import { useDesk } from '../desk-state.ts'
import { useAutomationMark, useValues } from '../use-parameter.ts'
import { Dial, Section, useOwner } from './section.tsx'

function Send({ name, bus }: { name: string; bus: Bus }): JSX.Element {
  const state = useDesk()
  const path = `send/${bus.id}`
  const address = `${useOwner()}/${path}/pre`
  const [pre] = useValues<boolean>([address])
  return (
    <div class="send" style={{ '--color': colorOf(bus) }}>
      <div>
        <strong class="clipped" title={nameOf(bus)}>
          {nameOf(bus)}
        </strong>
        <Button
          class={useAutomationMark(address)}
          label={`${name} pre-fader send to ${nameOf(bus)}`}
          title="Send before the fader and the mute"
          value={pre!}
          onChange={(value) => state.write({ [address]: value })}
        >
          Pre
        </Button>
      </div>
      <Dial name={`${path}/gain`} caption="Level" label={`${name} send level to ${nameOf(bus)}`} />
      <Dial name={`${path}/pan`} caption="Pan" knobStyle="panner" />
    </div>
  )
}

export function SendsSection({ name }: { name: string }): JSX.Element {
  const state = useDesk()
  const owner = useOwner()
  const [kind, id] = owner.split('/')
  const buses = [...state.buses.value.values()].filter((bus) => `bus/${bus.id}` !== owner)
  return (
    <Section title="Sends" class="sends" tools={<AddBus sources={kind === 'ch' ? [id!] : []} />}>
      <div class="send-list">
        {buses.map((bus) => (
          <Send key={bus.id} name={name} bus={bus} />
        ))}
        {buses.length === 0 && <p>Add a reverb or a delay to send to.</p>}
      </div>
    </Section>
  )
}
