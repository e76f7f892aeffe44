import type { JSX } from 'preact'
import { useRef } from 'preact/hooks'
import { nameOf } from '../../mix/mix.ts'
import { colorOf } from '../../mix/palette.ts'
import { useConsole } from '../console-state.ts'
import { Switch } from '../desk/strip-parts.tsx'
import { Icon } from '../parts/icon.tsx'
import { OutputSelect } from '../parts/parameter-select.tsx'
import { useStyles } from '../parts/use-styles.ts'
import layout from './channel.css?inline'
import displays from './displays.css?inline'
import { CompressorSection, GateSection, LimiterSection } from './dynamics-sections.tsx'
import { EffectSection } from './effect-section.tsx'
import { EqSection } from './eq-section.tsx'
import { Dial, OwnerContext } from './section.tsx'
import { SendsSection } from './sends-section.tsx'

/** The processing and routing of one channel or bus, in the order of the signal, or the master's limiter. */
export function ChannelView(): JSX.Element {
  const state = useConsole()
  const root = useRef<HTMLDivElement>(null)
  useStyles(root, layout + displays)
  const strips = [
    ...[...state.channels.value.values()].map((channel) => ({ ...channel, owner: `ch/${channel.id}` })),
    ...[...state.buses.value.values()].map((bus) => ({ ...bus, owner: `bus/${bus.id}` })),
    { id: 'master', name: 'Master', color: 'var(--gw-accent)', owner: 'master' },
  ]
  const owner = state.selection.lead.value
  const strip = strips.find((each) => each.owner === owner)!
  const name = nameOf(strip)
  const isBus = owner.startsWith('bus/')
  return (
    <OwnerContext.Provider value={owner}>
      <div ref={root} class="channel-view" style={{ '--color': colorOf(strip) }}>
        <div class="channel-side">
          <button
            type="button"
            class="button"
            aria-label="Back to the timeline"
            onClick={() => state.show('timeline')}
          >
            <Icon name="left" /> Timeline
          </button>
          <select
            class="strip-choice"
            aria-label="Strip on show"
            value={owner}
            onChange={(event) => state.selection.pick(event.currentTarget.value)}
          >
            {strips.map((each) => (
              <option key={each.owner} value={each.owner}>
                {nameOf(each)}
              </option>
            ))}
          </select>
          {owner !== 'master' && (
            <div class="channel-ends" key={owner}>
              <div class="dials">
                <Dial name="trim" caption="Trim" knobStyle="panner" />
                {isBus && <Dial name="pan" caption="Pan" knobStyle="panner" />}
              </div>
              <Switch owner={owner} name={name} parameter="invert">
                <Icon name="polarity" /> Polarity
              </Switch>
              <div class="output">
                <span aria-hidden="true">Output</span>
                <OutputSelect owner={owner} />
              </div>
            </div>
          )}
        </div>
        {/* The key ends any gesture or typed entry that was meant for the strip before. */}
        <div class="processors" key={owner}>
          {owner === 'master' ? (
            <LimiterSection name={name} />
          ) : (
            <>
              {isBus && <EffectSection name={name} />}
              <EqSection name={name} />
              <GateSection name={name} />
              <CompressorSection name={name} />
              <SendsSection name={name} />
            </>
          )}
        </div>
      </div>
    </OwnerContext.Provider>
  )
}
