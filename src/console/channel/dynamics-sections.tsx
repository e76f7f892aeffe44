import type { JSX } from 'preact'
import type { Address, StripPath } from '../../mix/parameters/builders.ts'
import { addressIn } from '../../mix/parameters/builders.ts'
import { compressedDb } from '../../mix/responses/compressor-curve.ts'
import type { OwnerProps } from '../desk/strip-parts.tsx'
import { ParameterSwitch } from '../desk/strip-parts.tsx'
import { useDesk } from '../desk-state.ts'
import { Icon } from '../parts/icon.tsx'
import { ParameterSelect } from '../parts/parameter-select.tsx'
import { useValues } from '../use-parameter.ts'
import { GainReductionMeter } from './gain-reduction-meter.tsx'
import type { EnableSwitch } from './section.tsx'
import { ProcessorKnob, Section, writeAndEnable } from './section.tsx'

const CURVE_DB = 60

/** The props of a section that has an on switch. */
function useSwitch(name: string, address: Address): { off: boolean; headerControls: JSX.Element } {
  const [on] = useValues<boolean>([address])
  const headerControls = (
    <ParameterSwitch address={address} name={name}>
      <Icon name="power" />
    </ParameterSwitch>
  )
  return { off: !on, headerControls }
}

export function GateSection({ owner, name }: OwnerProps<StripPath>): JSX.Element {
  const enable: EnableSwitch = [addressIn(owner, 'gate/on'), true]
  return (
    <Section title="Gate" class="gate" {...useSwitch(name, enable[0])}>
      <GainReductionMeter
        label={`${name} gate reduction`}
        source={owner}
        readingIndex={3}
        rangeDb={80}
        seconds={3}
      />
      <div class="processor-knobs">
        <ProcessorKnob address={addressIn(owner, 'gate/threshold')} enable={enable} caption="Threshold" />
        <ProcessorKnob address={addressIn(owner, 'gate/range')} enable={enable} caption="Range" />
      </div>
      <div class="processor-knobs">
        <ProcessorKnob address={addressIn(owner, 'gate/attack')} enable={enable} caption="Attack" />
        <ProcessorKnob address={addressIn(owner, 'gate/hold')} enable={enable} caption="Hold" />
        <ProcessorKnob address={addressIn(owner, 'gate/release')} enable={enable} caption="Release" />
      </div>
    </Section>
  )
}

/** The compressor's output level against its input level, from −60 to 0 dB. */
function TransferCurve({ owner }: { owner: StripPath }): JSX.Element {
  const [thresholdDb = 0, ratio = 1, kneeDb = 0, makeUpDb = 0] = useValues<number>(
    (['threshold', 'ratio', 'knee', 'makeup'] as const).map((each) => addressIn(owner, `comp/${each}`)),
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

export function CompressorSection({ owner, name }: OwnerProps<StripPath>): JSX.Element {
  const state = useDesk()
  const enable: EnableSwitch = [addressIn(owner, 'comp/on'), true]
  const { off, headerControls } = useSwitch(name, enable[0])
  const key = addressIn(owner, 'comp/key')
  const sideChain = (
    <ParameterSelect
      address={key}
      optionLabels={{ self: 'No side-chain' }}
      stripPrefix="Key: "
      onChange={(option) => writeAndEnable(state, { [key]: option }, enable)}
    />
  )
  return (
    <Section
      title="Compressor"
      class="compressor"
      off={off}
      headerControls={
        <>
          {sideChain}
          {headerControls}
        </>
      }
    >
      <div class="displays">
        <TransferCurve owner={owner} />
        <GainReductionMeter
          label={`${name} compressor reduction`}
          source={owner}
          readingIndex={2}
          rangeDb={24}
          seconds={3}
        />
      </div>
      <div class="processor-knobs">
        <ProcessorKnob address={addressIn(owner, 'comp/threshold')} enable={enable} caption="Threshold" />
        <ProcessorKnob address={addressIn(owner, 'comp/ratio')} enable={enable} caption="Ratio" />
        <ProcessorKnob address={addressIn(owner, 'comp/knee')} enable={enable} caption="Knee" />
        <ProcessorKnob address={addressIn(owner, 'comp/attack')} enable={enable} caption="Attack" />
        <ProcessorKnob address={addressIn(owner, 'comp/release')} enable={enable} caption="Release" />
        <ProcessorKnob address={addressIn(owner, 'comp/makeup')} enable={enable} caption="Make-up" />
      </div>
    </Section>
  )
}

export function LimiterSection({ name }: { name: string }): JSX.Element {
  const enable: EnableSwitch = ['master/limiter/on', true]
  return (
    <Section title="Limiter" class="limiter" {...useSwitch(name, enable[0])}>
      <GainReductionMeter
        label="Limiter reduction"
        source="limiter"
        readingIndex={0}
        rangeDb={12}
        seconds={16}
      />
      <div class="band-settings">
        <div class="processor-knobs">
          <ProcessorKnob address="master/limiter/ceiling" enable={enable} caption="Ceiling" />
        </div>
        <p>
          Keeps the true peak under the ceiling. It comes after the master fader, so push that for loudness.
        </p>
      </div>
    </Section>
  )
}
