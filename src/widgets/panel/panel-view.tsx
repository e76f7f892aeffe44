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
import type { Surface } from './use-ports.ts'

export interface PanelViewProps {
  panel: Panel
  link?: PanelLink
  /** The panel's values, for an owner who gets and sets them. Without it, the view keeps its own. */
  values?: PanelValues
  /** Called for each value that a hand has changed, and for those that hang on it. */
  onChange?(path: string, value: PanelValue): void
}

export function PanelView(props: PanelViewProps): JSX.Element {
  const { panel, link } = props
  const latest = useLatest(props)
  const surface = useMemo((): Surface => {
    const values = props.values ?? new PanelValues(panel)
    return {
      values,
      ask(...writes) {
        for (const [path, value] of values.write(writes)) latest().onChange?.(path, value)
      },
    }
  }, [panel, props.values])
  useLayoutEffect(() => link && surface.values.connect(link), [link, surface])
  return (
    <MeterBridge>
      <div class="gw-panel">
        {panel.nodes.map((node) => (
          <NodeView key={node.name} node={node} surface={surface} />
        ))}
      </div>
    </MeterBridge>
  )
}

function BlockView({ node, surface }: { node: BlockNode; surface: Surface }): JSX.Element {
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
            <NodeView node={child} surface={surface} />
          </div>
        ))}
      </div>
    </div>
  )
}

function NodeView({ node, surface }: { node: PanelNode; surface: Surface }): JSX.Element {
  switch (node.kind) {
    case 'block':
      return <BlockView node={node} surface={surface} />
    case 'knob':
      return <KnobView node={node} surface={surface} />
    case 'selector':
      return <SelectorView node={node} surface={surface} />
    case 'button':
      return <ButtonView node={node} surface={surface} />
    case 'meter':
      return <MeterView node={node} surface={surface} />
    case 'fader':
      return <FaderView node={node} surface={surface} />
    case 'ltp':
      return <LtpView node={node} surface={surface} />
    case 'gca':
      return <GcaView node={node} surface={surface} />
    case 'mdp':
      return <MdpView node={node} surface={surface} />
    case 'cmdp':
      return <CmdpView node={node} surface={surface} />
    case 'unknown':
      return (
        <div class="gw-panel-unknown">
          <b>{node.label}</b>
          {node.type ? `Unknown type “${node.type}”` : 'No type'}
        </div>
      )
  }
}
