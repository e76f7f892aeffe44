import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { BANDS } from '../../mix/parameters/processing-parameters.ts'
import { useEqBands } from '../desk/eq-curve.ts'
import { Switch } from '../desk/strip-parts.tsx'
import { useDesk } from '../desk-state.ts'
import { ParameterSelect } from '../parts/parameter-select.tsx'
import { Segments } from '../parts/segments.tsx'
import { EqGraph } from './eq-graph.tsx'
import { adjust, Dial, Section, useOwner } from './section.tsx'

const CHOICES: readonly [index: number, text: string][] = [
  [0, 'HP'],
  ...BANDS.map((n): [number, string] => [n, `${n}`]),
]
const TYPES = { bell: 'Bell', lowshelf: 'Low shelf', highshelf: 'High shelf' }

export function EqSection({ name }: { name: string }): JSX.Element {
  const state = useDesk()
  const owner = useOwner()
  const bands = useEqBands(owner)
  const [chosen, choose] = useState(1)
  const { path, on } = bands[chosen]!
  const type = `${owner}/${path}/type`
  const tools = (
    <>
      <Switch owner={owner} name={name} parameter="hp/on">
        High-pass
      </Switch>
      <Switch owner={owner} name={name} parameter="eq/bypass">
        Bypass
      </Switch>
    </>
  )
  return (
    <Section title="EQ" class="eq" tools={tools}>
      <EqGraph name={name} bands={bands} chosen={chosen} onChoose={choose} />
      <div class="band-settings" data-off={!on || undefined}>
        <div class="band-choice">
          <Segments label="Band" choices={CHOICES} value={chosen} onChange={choose} />
          {path !== 'hp' && (
            <ParameterSelect
              address={type}
              texts={TYPES}
              onChange={(option) => adjust(state, { [type]: option })}
            />
          )}
        </div>
        <div class="dials" key={path}>
          <Dial name={`${path}/freq`} caption="Frequency" />
          {path !== 'hp' && <Dial name={`${path}/gain`} caption="Gain" knobStyle="panner" />}
          {path !== 'hp' && <Dial name={`${path}/q`} caption="Q" />}
        </div>
      </div>
    </Section>
  )
}
