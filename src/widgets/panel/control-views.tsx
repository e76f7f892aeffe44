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
import { bind, numberAt, usePorts, type ViewProps } from './use-ports.ts'

export function KnobView({ node, surface }: ViewProps<KnobNode>): JSX.Element {
  return <Knob {...node.look} {...usePorts({ node, surface })} {...bind(surface, node.port, node.label)} />
}

export function SelectorView({ node, surface }: ViewProps<SelectorNode>): JSX.Element {
  const grip = usePorts({ node, surface })
  return (
    <Selector {...node.look} {...grip} {...bind(surface, node.port, node.label)} positions={node.positions} />
  )
}

export function ButtonView({ node, surface }: ViewProps<ButtonNode>): JSX.Element {
  const { label, port, states, size } = node
  const value = numberAt(surface, port)
  const state = states ? Math.max(0, Math.min(states.length - 1, Math.round(value))) : Number(value > 0)
  return (
    <div class="gw-panel-button" style={{ width: px(size.width), height: px(size.height) }}>
      <Button<number>
        {...usePorts({ node, surface })}
        label={states ? `${label}: ${states[state]}` : label}
        behaviour={node.behaviour}
        color={node.color}
        states={states?.length}
        value={state}
        onChange={(next) => surface.ask([port, next])}
      />
    </div>
  )
}

/** Shows its path's signal where the link has one, and otherwise its value, in dBFS. */
export function MeterView({ node, surface }: ViewProps<MeterNode>): JSX.Element {
  const { label, port, size } = node
  const { link } = surface.values
  const [signal, setSignal] = useState<ReturnType<PanelLink['meter']>>()
  usePorts({ node, surface })
  useLayoutEffect(() => {
    const tap = link?.meter(port.path)
    setSignal(tap)
    return () => tap?.close()
  }, [link, port.path])
  const read = (peaks: Float32Array): void =>
    signal ? signal.read(peaks) : void peaks.fill(dbToGain(numberAt(surface, port)))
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

export function FaderView({ node, surface }: ViewProps<FaderNode>): JSX.Element {
  const binding = bind(surface, node.port, node.label)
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
          {...usePorts({ node, surface })}
          {...binding}
          showLabel={false}
          height={undefined}
        />
        {node.meter && <MeterView node={node.meter} surface={surface} />}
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

export function LtpView({ node, surface }: ViewProps<LtpNode>): JSX.Element {
  const rotation = bind(surface, node.rotation, `${node.label} rotation`)
  return (
    <Ltp
      {...node.look}
      {...usePorts({ node, surface })}
      {...bind(surface, node.port, node.label)}
      rotationLabel={rotation.label}
      rotationQuantity={rotation.quantity}
      rotation={rotation.value}
      onRotate={rotation.onChange}
    />
  )
}

export function GcaView({ node, surface }: ViewProps<GcaNode>): JSX.Element {
  return (
    <Gca
      {...node.look}
      {...usePorts({ node, surface })}
      {...bind(surface, node.port, node.label)}
      members={node.members.map((member) => ({ label: member.label, value: numberAt(surface, member) }))}
      onMemberChange={(index, value) => surface.ask([node.members[index]!, value])}
    />
  )
}
