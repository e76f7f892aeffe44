import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { StripPath } from '../../mix/parameters/builders.ts'
import { addressIn } from '../../mix/parameters/builders.ts'
import { BANDS } from '../../mix/parameters/processing-parameters.ts'
import { bandAddress, useEqBands } from '../desk/eq-curve.ts'
import type { OwnerProps } from '../desk/strip-parts.tsx'
import { ParameterSwitch } from '../desk/strip-parts.tsx'
import { useDesk } from '../desk-state.ts'
import { ParameterSelect } from '../parts/parameter-select.tsx'
import { SegmentedControl } from '../parts/segmented-control.tsx'
import { bandSwitch, EqGraph } from './eq-graph.tsx'
import { ProcessorKnob, Section, writeAndEnable } from './section.tsx'

const CHOICES: readonly [index: number, text: string][] = [
  [0, 'HP'],
  ...BANDS.map((n): [number, string] => [n, `${n}`]),
]
const TYPES = { bell: 'Bell', lowshelf: 'Low shelf', highshelf: 'High shelf' }

export function EqSection({ owner, name }: OwnerProps<StripPath>): JSX.Element {
  const state = useDesk()
  const bands = useEqBands(owner)
  const [selectedBand, selectBand] = useState(1)
  const band = bands[selectedBand]!
  const { path, on } = band
  const enable = bandSwitch(owner, band)
  const type = bandAddress(owner, band, 'type')
  const headerControls = (
    <>
      <ParameterSwitch address={addressIn(owner, 'hp/on')} name={name}>
        High-pass
      </ParameterSwitch>
      <ParameterSwitch address={addressIn(owner, 'eq/bypass')} name={name}>
        Bypass
      </ParameterSwitch>
    </>
  )
  return (
    <Section title="EQ" class="eq" headerControls={headerControls}>
      <EqGraph
        owner={owner}
        name={name}
        bands={bands}
        selectedBand={selectedBand}
        onSelectBand={selectBand}
      />
      <div class="band-settings" data-off={!on || undefined}>
        <div class="band-choice">
          <SegmentedControl label="Band" choices={CHOICES} value={selectedBand} onChange={selectBand} />
          {path !== 'hp' && (
            <ParameterSelect
              address={type}
              optionLabels={TYPES}
              onChange={(option) => writeAndEnable(state, { [type]: option }, enable)}
            />
          )}
        </div>
        <div class="processor-knobs" key={path}>
          <ProcessorKnob address={bandAddress(owner, band, 'freq')} enable={enable} caption="Frequency" />
          {path !== 'hp' && (
            <ProcessorKnob
              address={bandAddress(owner, band, 'gain')}
              enable={enable}
              caption="Gain"
              knobStyle="panner"
            />
          )}
          {path !== 'hp' && (
            <ProcessorKnob address={bandAddress(owner, band, 'q')} enable={enable} caption="Q" />
          )}
        </div>
      </div>
    </Section>
  )
}
