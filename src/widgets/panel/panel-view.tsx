import type { JSX } from 'preact'
import { useLayoutEffect, useMemo } from 'preact/hooks'
import { useLatest } from '../gestures/use-gestures.ts'
import { MeterBridge } from '../meter/frame-loop.tsx'
import {
  ButtonView,
  FaderView,
  GcaView,
  KnobView,
  LtpView,
  MeterView,
  SelectorView,
} from './control-views.tsx'
import type { BlockNode, Panel, PanelNode } from './panel.ts'
import type { PanelLink, PanelValue } from './panel-link.ts'
import { PanelValues } from './panel-values.ts'
import { CmdpView, MdpView } from './panner-views.tsx'
import type { PanelContext } from './use-parameters.ts'

export interface PanelViewProps {
  panel: Panel
  link?: PanelLink
  /** The panel's values, for a parent that gets and sets them. Without it, the view keeps its own. */
  values?: PanelValues
  /** Called for each value that the user has changed, and for those that depend on it. */
  onChange?(path: string, value: PanelValue): void
}

/** Renders a parsed panel layout as live controls. */
export function PanelView(props: PanelViewProps): JSX.Element {
  const { panel, link } = props
  const latest = useLatest(props)
  const context = useMemo((): PanelContext => {
    const values = props.values ?? new PanelValues(panel)
    return {
      values,
      write(...writes) {
        for (const [path, value] of values.write(writes)) latest().onChange?.(path, value)
      },
    }
  }, [panel, props.values])
  useLayoutEffect(() => link && context.values.connect(link), [link, context])
  return (
    <MeterBridge>
      <div class="gw-panel">
        {panel.nodes.map((node) => (
          <NodeView key={node.name} node={node} context={context} />
        ))}
      </div>
    </MeterBridge>
  )
}

function BlockView({ node, context }: { node: BlockNode; context: PanelContext }): JSX.Element {
  const { title, weights, children } = node
  const columns = weights.map((weight) => (weight ? `minmax(min-content, ${weight}fr)` : 'max-content'))
  const group = title ? ({ role: 'group', 'aria-label': title } as const) : {}
  return (
    <div class="gw-panel-block" {...group}>
      {title && (
        <div class="gw-panel-title" aria-hidden="true">
          {title}
        </div>
      )}
      <div class="gw-panel-grid" style={{ gridTemplateColumns: columns.join(' ') }}>
        {children.map((child, index) => (
          <div
            key={`${index} ${child.name}`}
            class="gw-panel-cell"
            style={{
              gridColumn: `span ${Math.min(child.columnSpan, weights.length)}`,
              gridRow: `span ${child.rowSpan}`,
            }}
          >
            <NodeView node={child} context={context} />
          </div>
        ))}
      </div>
    </div>
  )
}

function NodeView({ node, context }: { node: PanelNode; context: PanelContext }): JSX.Element {
  switch (node.kind) {
    case 'block':
      return <BlockView node={node} context={context} />
    case 'knob':
      return <KnobView node={node} context={context} />
    case 'selector':
      return <SelectorView node={node} context={context} />
    case 'button':
      return <ButtonView node={node} context={context} />
    case 'meter':
      return <MeterView node={node} context={context} />
    case 'fader':
      return <FaderView node={node} context={context} />
    case 'ltp':
      return <LtpView node={node} context={context} />
    case 'gca':
      return <GcaView node={node} context={context} />
    case 'mdp':
      return <MdpView node={node} context={context} />
    case 'cmdp':
      return <CmdpView node={node} context={context} />
    case 'unknown':
      return (
        <div class="gw-panel-unknown">
          <b>{node.label}</b>
          {node.type ? `Unknown type “${node.type}”` : 'No type'}
        </div>
      )
  }
}
