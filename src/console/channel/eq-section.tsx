import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { StripPath } from '../../mix/parameters/builders.ts'
import { addressIn } from '../../mix/parameters/builders.ts'
import { BANDS } from '../../mix/parameters/processing-parameters.ts'
import { bandAddress, useEqBands } from '../desk/eq-curve.ts'
import type { OwnerProps } from '../desk/strip-parts.tsx'
import { Switch } from '../desk/strip-parts.tsx'
import { useDesk } from '../desk-state.ts'
import { ParameterSelect } from '../parts/parameter-select.tsx'
import { Segments } from '../parts/segments.tsx'
import { bandSwitch, EqGraph } from './eq-graph.tsx'
import { Dial, Section, writeAndEnable } from './section.tsx'

const CHOICES: readonly [index: number, text: string][] = [
  [0, 'HP'],
  ...BANDS.map((n): [number, string] => [n, `${n}`]),
]
const TYPES = { bell: 'Bell', lowshelf: 'Low shelf', highshelf: 'High shelf' }

export function EqSection({ owner, name }: OwnerProps<StripPath>): JSX.Element {
  const state = useDesk()
  const bands = useEqBands(owner)
  const [chosen, choose] = useState(1)
  const band = bands[chosen]!
  const { path, on } = band
  const enable = bandSwitch(owner, band)
  const type = bandAddress(owner, band, 'type')
  const tools = (
    <>
      <Switch address={addressIn(owner, 'hp/on')} name={name}>
        High-pass
      </Switch>
      <Switch address={addressIn(owner, 'eq/bypass')} name={name}>
        Bypass
      </Switch>
    </>
  )
  return (
    <Section title="EQ" class="eq" tools={tools}>
      <EqGraph owner={owner} name={name} bands={bands} chosen={chosen} onChoose={choose} />
      <div class="band-settings" data-off={!on || undefined}>
        <div class="band-choice">
          <Segments label="Band" choices={CHOICES} value={chosen} onChange={choose} />
          {path !== 'hp' && (
            <ParameterSelect
              address={type}
              texts={TYPES}
              onChange={(option) => writeAndEnable(state, { [type]: option }, enable)}
            />
          )}
        </div>
        <div class="dials" key={path}>
          <Dial address={bandAddress(owner, band, 'freq')} enable={enable} caption="Frequency" />
          {path !== 'hp' && (
            <Dial
              address={bandAddress(owner, band, 'gain')}
              enable={enable}
              caption="Gain"
              knobStyle="panner"
            />
          )}
          {path !== 'hp' && <Dial address={bandAddress(owner, band, 'q')} enable={enable} caption="Q" />}
        </div>
      </div>
    </Section>
  )
}
