import type { ComponentChildren, JSX } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import type { MeterSource, MeterTap } from '../../mix/meter-taps.ts'
import { parseAddress } from '../../mix/parameters/address.ts'
import { inSentence } from '../../mix/parameters/labels.ts'
import { Button, type ControlProps, Meter, Readout } from '../../widgets/index.ts'
import { useDesk } from '../desk-state.ts'
import { useAutomationMark, useValues } from '../use-parameter.ts'

export const FADER_TICKS = [12, 6, 0, -6, -12, -20, -30, -40, -60]

export interface OwnerProps {
  /** Such as `ch/kick`. */
  owner: string
  name: string
}

interface SwitchProps extends OwnerProps {
  parameter: string
  children: ComponentChildren
}

export function Switch({ owner, name, parameter, children }: SwitchProps): JSX.Element {
  const state = useDesk()
  const address = `${owner}/${parameter}`
  const [on] = useValues<boolean>([address])
  const mark = useAutomationMark(address)
  const { label } = parseAddress(address)!.descriptor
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

/** `stored` is the address that automation would move, which for a level is not the control's own. */
export function StripReadout({ stored, ...control }: ControlProps & { stored: string }): JSX.Element {
  const mark = useAutomationMark(stored)
  return (
    <div class={mark} title={mark && 'Automated'}>
      <Readout {...control} />
    </div>
  )
}

export function MuteSolo(props: OwnerProps): JSX.Element {
  return (
    <div class="pair">
      <Switch {...props} parameter="mute">
        M
      </Switch>
      <Switch {...props} parameter="solo">
        S
      </Switch>
    </div>
  )
}

/** After the fader and the pan. */
export function StripMeter({ owner, name, bars = 2 }: OwnerProps & { bars?: number }): JSX.Element {
  const { meters } = useDesk().client
  const tap = useRef<MeterTap | undefined>(undefined)
  useEffect(() => {
    const own = meters.tap(owner as MeterSource)
    tap.current = own
    return own.close
  }, [meters, owner])
  return <Meter label={`${name} meter`} bars={bars} read={(peaks) => tap.current?.read(peaks)} showScale />
}
