import type { JSX } from 'preact'
import { compressedDb } from '../../mix/responses/compressor-curve.ts'
import { Switch } from '../desk/strip-parts.tsx'
import { useDesk } from '../desk-state.ts'
import { Icon } from '../parts/icon.tsx'
import { ParameterSelect } from '../parts/parameter-select.tsx'
import { useValues } from '../use-parameter.ts'
import { Reduction } from './reduction.tsx'
import { adjust, Dial, Section, useOwner } from './section.tsx'

const CURVE_DB = 60

interface Named {
  name: string
}

/** The props of a section that has an on switch. */
function useSwitch(name: string, processor: string): { off: boolean; tools: JSX.Element } {
  const owner = useOwner()
  const [on] = useValues<boolean>([`${owner}/${processor}/on`])
  const tools = (
    <Switch owner={owner} name={name} parameter={`${processor}/on`}>
      <Icon name="power" />
    </Switch>
  )
  return { off: !on, tools }
}

export function GateSection({ name }: Named): JSX.Element {
  return (
    <Section title="Gate" class="gate" {...useSwitch(name, 'gate')}>
      <Reduction label={`${name} gate reduction`} source={useOwner()} reading={3} rangeDb={80} seconds={3} />
      <div class="dials">
        <Dial name="gate/threshold" caption="Threshold" />
        <Dial name="gate/range" caption="Range" />
      </div>
      <div class="dials">
        <Dial name="gate/attack" caption="Attack" />
        <Dial name="gate/hold" caption="Hold" />
        <Dial name="gate/release" caption="Release" />
      </div>
    </Section>
  )
}

/** Output against input, from −60 to 0 dB. */
function TransferCurve(): JSX.Element {
  const owner = useOwner()
  const [thresholdDb = 0, ratio = 1, kneeDb = 0, makeUpDb = 0] = useValues<number>(
    ['threshold', 'ratio', 'knee', 'makeup'].map((each) => `${owner}/comp/${each}`),
  )
  const point = (inputDb: number): string =>
    `${inputDb} ${(-compressedDb(inputDb, { thresholdDb, ratio, kneeDb }) - makeUpDb).toFixed(2)}`
  const line = Array.from({ length: CURVE_DB * 2 + 1 }, (_, step) => point(step / 2 - CURVE_DB)).join(' ')
  return (
    <div class="display transfer">
      <svg viewBox={`${-CURVE_DB} 0 ${CURVE_DB} ${CURVE_DB}`} preserveAspectRatio="none" aria-hidden="true">
        <path class="rule" d="M-60 15H0M-60 30H0M-60 45H0M-45 0V60M-30 0V60M-15 0V60M-60 60 0 0" />
        <path class="bypassed" d={`M${thresholdDb} 0V60`} />
        <path class="response" d={`M-65 70L${line}H5V70`} />
      </svg>
    </div>
  )
}

export function CompressorSection({ name }: Named): JSX.Element {
  const state = useDesk()
  const owner = useOwner()
  const { off, tools } = useSwitch(name, 'comp')
  const key = `${owner}/comp/key`
  const sideChain = (
    <ParameterSelect
      address={key}
      texts={{ self: 'No side-chain' }}
      before="Key: "
      onChange={(option) => adjust(state, { [key]: option })}
    />
  )
  return (
    <Section
      title="Compressor"
      class="compressor"
      off={off}
      tools={
        <>
          {sideChain}
          {tools}
        </>
      }
    >
      <div class="displays">
        <TransferCurve />
        <Reduction
          label={`${name} compressor reduction`}
          source={owner}
          reading={2}
          rangeDb={24}
          seconds={3}
        />
      </div>
      <div class="dials">
        <Dial name="comp/threshold" caption="Threshold" />
        <Dial name="comp/ratio" caption="Ratio" />
        <Dial name="comp/knee" caption="Knee" />
        <Dial name="comp/attack" caption="Attack" />
        <Dial name="comp/release" caption="Release" />
        <Dial name="comp/makeup" caption="Make-up" />
      </div>
    </Section>
  )
}

export function LimiterSection({ name }: Named): JSX.Element {
  return (
    <Section title="Limiter" class="limiter" {...useSwitch(name, 'limiter')}>
      <Reduction label="Limiter reduction" source="limiter" reading={0} rangeDb={12} seconds={16} />
      <div class="band-settings">
        <div class="dials">
          <Dial name="limiter/ceiling" caption="Ceiling" />
        </div>
        <p>
          Keeps the true peak under the ceiling. It comes after the master fader, so push that for loudness.
        </p>
      </div>
    </Section>
  )
}
