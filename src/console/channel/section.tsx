import { type ComponentChildren, createContext, type JSX } from 'preact'
import { useContext } from 'preact/hooks'
import { parseAddress } from '../../mix/parameters/address.ts'
import { labelOf } from '../../mix/parameters/labels.ts'
import type { Values } from '../../mixer/client.ts'
import { type DeskState, useDesk } from '../desk-state.ts'
import { ParameterKnob, type ParameterKnobProps } from '../parts/parameter-knob.tsx'
import { type ControlGesture, useGesture } from '../use-parameter.ts'

/** Each processor's switch, by how its settings' names begin, and the value at which it sounds. */
const SWITCHES: Readonly<Record<string, readonly [name: string, sounding: boolean]>> = {
  hp: ['hp/on', true],
  eq: ['eq/bypass', false],
  gate: ['gate/on', true],
  comp: ['comp/on', true],
  limiter: ['limiter/on', true],
}

/** Writes settings of one processor, and switches it in if it is out, so that the change is heard. */
export function adjust(state: DeskState, values: Values, gesture?: ControlGesture): void {
  const { owner, name } = parseAddress(Object.keys(values)[0]!)!
  const [switchName, sounding] = SWITCHES[name.split('/')[0]!] ?? []
  const address = `${owner}/${switchName}`
  const out = sounding !== undefined && state.read(address) !== sounding
  ;(gesture ?? state).write(out ? { ...values, [address]: sounding } : values)
}

/** The owner, such as `ch/kick`, whose processing is on show. */
export const OwnerContext = createContext('master')

export function useOwner(): string {
  return useContext(OwnerContext)
}

interface DialProps extends Omit<ParameterKnobProps, 'address' | 'ownerName'> {
  /** Such as `comp/ratio`. */
  name: string
}

export function Dial({ name, ...look }: DialProps): JSX.Element {
  const state = useDesk()
  const gesture = useGesture()
  const address = `${useOwner()}/${name}`
  return (
    <ParameterKnob
      gesture={gesture}
      address={address}
      ownerName=""
      label={labelOf(state.client.mix.peek(), address)}
      noCenter
      onChange={(value) => adjust(state, { [address]: value }, gesture)}
      {...look}
    />
  )
}

interface SectionProps {
  title: string
  class: string
  off?: boolean
  /** Beside the title. */
  tools?: ComponentChildren
  children: ComponentChildren
}

export function Section({ title, class: kind, off, tools, children }: SectionProps): JSX.Element {
  return (
    <fieldset class={`processor ${kind}`} aria-label={title} data-off={off || undefined}>
      <div class="processor-head">
        <strong>{title}</strong>
        {tools}
      </div>
      {children}
    </fieldset>
  )
}
