import type { JSX } from 'preact'
import { useRef } from 'preact/hooks'
import { nameOf } from '../../mix/mix.ts'
import { colorOf } from '../../mix/palette.ts'
import { addressIn, isOfKind, ownerPath } from '../../mix/parameters/builders.ts'
import { useConsole } from '../console-state.ts'
import { ParameterSwitch } from '../desk/strip-parts.tsx'
import { Icon } from '../parts/icon.tsx'
import { OutputSelect } from '../parts/parameter-select.tsx'
import { useStyles } from '../parts/use-styles.ts'
import layout from './channel.css?inline'
import displays from './displays.css?inline'
import { CompressorSection, GateSection, LimiterSection } from './dynamics-sections.tsx'
import { EffectSection } from './effect-section.tsx'
import { EqSection } from './eq-section.tsx'
import { ProcessorKnob } from './section.tsx'
import { SendsSection } from './sends-section.tsx'

/** The processing and routing of one channel or bus, in the order of the signal, or the master's limiter. */
export function ChannelView(): JSX.Element {
  const state = useConsole()
  const root = useRef<HTMLDivElement>(null)
  useStyles(root, layout + displays)
  const strips = [
    ...[...state.channels.value.values()].map((channel) => ({
      ...channel,
      owner: ownerPath('ch', channel.id),
    })),
    ...[...state.buses.value.values()].map((bus) => ({ ...bus, owner: ownerPath('bus', bus.id) })),
    { id: 'master', name: 'Master', color: 'var(--gw-accent)', owner: 'master' as const },
  ]
  const owner = state.selection.inspected.value
  const strip = strips.find((each) => each.owner === owner)!
  const name = nameOf(strip)

  return (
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
          aria-label="Strip to edit"
          value={owner}
          onChange={(event) => state.selection.pick(strips[event.currentTarget.selectedIndex]!.owner)}
        >
          {strips.map((each) => (
            <option key={each.owner} value={each.owner}>
              {nameOf(each)}
            </option>
          ))}
        </select>
        {owner !== 'master' && (
          <div class="channel-io" key={owner}>
            <div class="processor-knobs">
              <ProcessorKnob address={addressIn(owner, 'trim')} caption="Trim" knobStyle="panner" />
              {isOfKind('bus', owner) && (
                <ProcessorKnob address={addressIn(owner, 'pan')} caption="Pan" knobStyle="panner" />
              )}
            </div>
            <ParameterSwitch address={addressIn(owner, 'invert')} name={name}>
              <Icon name="polarity" /> Polarity
            </ParameterSwitch>
            <div class="output">
              <span aria-hidden="true">Output</span>
              <OutputSelect owner={owner} />
            </div>
          </div>
        )}
      </div>
      {/* The key remounts the controls, which ends any gesture or text entry begun on the previous strip. */}
      <div class="processors" key={owner}>
        {owner === 'master' ? (
          <LimiterSection name={name} />
        ) : (
          <>
            {isOfKind('bus', owner) && <EffectSection owner={owner} name={name} />}
            <EqSection owner={owner} name={name} />
            <GateSection owner={owner} name={name} />
            <CompressorSection owner={owner} name={name} />
            <SendsSection owner={owner} name={name} />
          </>
        )}
      </div>
    </div>
  )
}
