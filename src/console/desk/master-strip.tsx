import type { JSX } from 'preact'
import { LAYOUTS } from '../../mix/spatial/layouts.ts'
import { Fader } from '../../widgets/index.ts'
import { useDesk } from '../desk-state.ts'
import { inspect } from '../strip-actions.ts'
import { useParameter } from '../use-parameter.ts'
import { LoudnessDisplay } from './loudness-display.tsx'
import { FADER_TICKS, ParameterSwitch, StripMeter, StripReadout } from './strip-parts.tsx'

export function MasterStrip(): JSX.Element {
  const state = useDesk()
  const { client, editable } = state
  const { speakers } = LAYOUTS[client.outline.value.layout]
  const level = useParameter('master/gain', 'Master')
  return (
    <fieldset
      class="strip master"
      part="master"
      aria-label="Master"
      style={{ '--speakers': speakers.length }}
    >
      <LoudnessDisplay />
      <div class="readouts">
        <StripReadout {...level} stored="master/gain" />
        {editable && (
          <button
            type="button"
            class="gw-widget gw-button"
            aria-label="Reset loudness"
            title="Restart the loudness measurement"
            onClick={() => state.resetLoudness()}
          >
            Reset
          </button>
        )}
      </div>
      <div class="strip-fader">
        <Fader {...level} ticks={FADER_TICKS} capLineColor="#f4902c" />
      </div>
      <div class="strip-meter" title={speakers.map(({ label }) => label).join(' ')}>
        <StripMeter source="master" name="Master" bars={speakers.length} />
      </div>
      <div class="pair">
        <ParameterSwitch address="master/limiter/on" name="Master">
          Limiter
        </ParameterSwitch>
        <ParameterSwitch address="monitor/dim" name="Monitor">
          Dim
        </ParameterSwitch>
      </div>
      <div class="name-plate">
        {editable ? (
          <button type="button" title="Show the limiter" onClick={() => inspect(state, 'master')}>
            Master
          </button>
        ) : (
          <span>Master</span>
        )}
      </div>
    </fieldset>
  )
}
