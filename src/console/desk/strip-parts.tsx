import type { ComponentChildren, JSX } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import type { MeterSource, MeterTap } from '../../mix/meter-taps.ts'
import { parseAddress } from '../../mix/parameters/address.ts'
import type { Address, OwnerPath } from '../../mix/parameters/builders.ts'
import { addressIn } from '../../mix/parameters/builders.ts'
import { inSentence } from '../../mix/parameters/labels.ts'
import { Button, type ControlProps, Meter, Readout } from '../../widgets/index.ts'
import { useDesk } from '../desk-state.ts'
import { useAutomatedClass, useValues } from '../use-parameter.ts'

export const FADER_TICKS = [12, 6, 0, -6, -12, -20, -30, -40, -60]

export interface OwnerProps<Path extends OwnerPath = OwnerPath> {
  owner: Path
  name: string
}

interface ParameterSwitchProps {
  address: Address
  /** The owner's name, which begins the label. */
  name: string
  children: ComponentChildren
}

export function ParameterSwitch({ address, name, children }: ParameterSwitchProps): JSX.Element {
  const state = useDesk()
  const [on] = useValues<boolean>([address])
  const mark = useAutomatedClass(address)
  const { owner, name: parameter, descriptor } = parseAddress(address)!
  const { label } = descriptor
  return (
    <Button
      class={`${parameter.replace('/', '-')} ${mark}`}
      label={`${name} ${inSentence(label)}`}
      title={label}
      value={on!}
      disabled={state.locked(owner)}
      onChange={(value) => state.write({ [address]: value })}
    >
      {children}
    </Button>
  )
}

/** `stored` is the address that holds the automation: for a `level`, that is its `gain` or `offset`. */
export function StripReadout({ stored, ...control }: ControlProps & { stored: Address }): JSX.Element {
  const mark = useAutomatedClass(stored)
  return (
    <div class={mark} title={mark && 'Automated'}>
      <Readout {...control} />
    </div>
  )
}

export function MuteSolo({ owner, name }: OwnerProps<OwnerPath<'ch' | 'bus' | 'gang'>>): JSX.Element {
  return (
    <div class="pair">
      <ParameterSwitch address={addressIn(owner, 'mute')} name={name}>
        M
      </ParameterSwitch>
      <ParameterSwitch address={addressIn(owner, 'solo')} name={name}>
        S
      </ParameterSwitch>
    </div>
  )
}

/** After the fader and the pan. */
export function StripMeter({
  source,
  name,
  bars = 2,
}: {
  source: MeterSource
  name: string
  bars?: number
}): JSX.Element {
  const { meters } = useDesk().client
  const tap = useRef<MeterTap | undefined>(undefined)
  useEffect(() => {
    const own = meters.tap(source)
    tap.current = own
    return own.close
  }, [meters, source])
  return <Meter label={`${name} meter`} bars={bars} read={(peaks) => tap.current?.read(peaks)} showScale />
}
