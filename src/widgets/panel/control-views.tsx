// Renders each kind of panel node as its widget, bound to the panel's values.

import type { JSX } from 'preact'
import { useLayoutEffect, useState } from 'preact/hooks'
import { dbToGain } from '../../mix/scales/decibels.ts'
import { Button } from '../button/button.tsx'
import { Fader } from '../fader/fader.tsx'
import { Gca } from '../gca/gca.tsx'
import { Knob } from '../knob/knob.tsx'
import { Ltp } from '../ltp/ltp.tsx'
import { Meter } from '../meter/meter.tsx'
import { px } from '../parts/css-values.ts'
import { Selector } from '../selector/selector.tsx'
import type { ButtonNode, FaderNode, GcaNode, KnobNode, LtpNode, MeterNode, SelectorNode } from './panel.ts'
import type { PanelLink } from './panel-link.ts'
import { bind, numberAt, useParameters, type ViewProps } from './use-parameters.ts'

export function KnobView({ node, context }: ViewProps<KnobNode>): JSX.Element {
  return (
    <Knob
      {...node.look}
      {...useParameters({ node, context })}
      {...bind(context, node.parameter, node.label)}
    />
  )
}

export function SelectorView({ node, context }: ViewProps<SelectorNode>): JSX.Element {
  const grabProps = useParameters({ node, context })
  return (
    <Selector
      {...node.look}
      {...grabProps}
      {...bind(context, node.parameter, node.label)}
      positions={node.positions}
    />
  )
}

export function ButtonView({ node, context }: ViewProps<ButtonNode>): JSX.Element {
  const { label, parameter, states, size } = node
  const value = numberAt(context, parameter)
  const state = states ? Math.max(0, Math.min(states.length - 1, Math.round(value))) : Number(value > 0)
  return (
    <div class="gw-panel-button" style={{ width: px(size.width), height: px(size.height) }}>
      <Button<number>
        {...useParameters({ node, context })}
        label={states ? `${label}: ${states[state]}` : label}
        behaviour={node.behaviour}
        color={node.color}
        states={states?.length}
        value={state}
        onChange={(next) => context.write([parameter, next])}
      />
    </div>
  )
}

/** Shows its path's signal where the link has one, and otherwise its value, in dBFS. */
export function MeterView({ node, context }: ViewProps<MeterNode>): JSX.Element {
  const { label, parameter, size } = node
  const { link } = context.values
  const [signal, setSignal] = useState<ReturnType<PanelLink['meter']>>()
  useParameters({ node, context })
  useLayoutEffect(() => {
    const tap = link?.meter(parameter.path)
    setSignal(tap)
    return () => tap?.close()
  }, [link, parameter.path])
  const read = (peaks: Float32Array): void =>
    signal ? signal.read(peaks) : void peaks.fill(dbToGain(numberAt(context, parameter)))
  return (
    <div class="gw-panel-meter" style={{ height: px(size.height), '--gw-meter-width': px(size.width) }}>
      {node.showLabel && (
        <div class="gw-label" aria-hidden="true">
          {label}
        </div>
      )}
      <Meter {...node.look} label={label} bars={signal?.bars ?? 1} read={read} />
    </div>
  )
}

export function FaderView({ node, context }: ViewProps<FaderNode>): JSX.Element {
  const binding = bind(context, node.parameter, node.label)
  return (
    <div class="gw-panel-fader" style={{ height: px(node.look.height) }}>
      {node.look.showLabel && (
        <div class="gw-label" aria-hidden="true" style={labelStyle(node.look)}>
          {binding.quantity.shortLabel ?? node.label}
        </div>
      )}
      <div class="gw-panel-fader-row">
        <Fader
          {...node.look}
          {...useParameters({ node, context })}
          {...binding}
          showLabel={false}
          height={undefined}
        />
        {node.meter && <MeterView node={node.meter} context={context} />}
      </div>
      <div class="gw-panel-value" aria-hidden="true">
        {binding.quantity.format(binding.value)}
      </div>
    </div>
  )
}

function labelStyle({
  labelColor,
  fontFamily,
  fontSize,
}: FaderNode['look']): Record<string, string | undefined> {
  return { color: labelColor, fontFamily, fontSize: px(fontSize) }
}

export function LtpView({ node, context }: ViewProps<LtpNode>): JSX.Element {
  const rotation = bind(context, node.rotation, `${node.label} rotation`)
  return (
    <Ltp
      {...node.look}
      {...useParameters({ node, context })}
      {...bind(context, node.parameter, node.label)}
      rotationLabel={rotation.label}
      rotationQuantity={rotation.quantity}
      rotation={rotation.value}
      onRotate={rotation.onChange}
    />
  )
}

export function GcaView({ node, context }: ViewProps<GcaNode>): JSX.Element {
  return (
    <Gca
      {...node.look}
      {...useParameters({ node, context })}
      {...bind(context, node.parameter, node.label)}
      members={node.members.map((member) => ({ label: member.label, value: numberAt(context, member) }))}
      onMemberChange={(index, value) => context.write([node.members[index]!, value])}
    />
  )
}
