// Renders a panel's MDP and CMDP nodes, converting between the layout's coordinates and the widgets'.

import type { ComponentChildren, JSX } from 'preact'
import { plainQuantity } from '../../mix/scales/quantity.ts'
import { linearScale } from '../../mix/scales/scale.ts'
import { Cmdp } from '../cmdp/cmdp.tsx'
import type { CmdpChange, CmdpGroupChange } from '../cmdp/cmdp-props.ts'
import { Mdp } from '../mdp/mdp.tsx'
import { mdpCap, mdpCentre, within } from '../mdp/mdp-geometry.ts'
import type { MdpChange } from '../mdp/mdp-props.ts'
import { wrapDeg } from '../panner/angles.ts'
import { px } from '../parts/css-values.ts'
import type { CmdpNode, MdpNode, PanelParameter } from './panel.ts'
import type { PanelValue } from './panel-link.ts'
import { screenAngle } from './read-panners.ts'
import { numberAt, type PanelContext, useParameters, type ViewProps } from './use-parameters.ts'

const PERCENT = plainQuantity(linearScale(0, 100))
/** A layout's angle for straight ahead. */
const AHEAD_DEG = 270

type Write = [PanelParameter | undefined, PanelValue | undefined]

function writeDefined(context: PanelContext, writes: readonly Write[]): void {
  context.write(
    ...writes.filter((write): write is [PanelParameter, PanelValue] => !write.includes(undefined)),
  )
}

/** A labelled box for a panner, which shrinks with its panel and keeps its aspect ratio. */
function PannerBox({
  node,
  children,
}: {
  node: MdpNode | CmdpNode
  children: ComponentChildren
}): JSX.Element {
  const { width, height } = node.size
  return (
    <div class="gw-panel-panner" style={{ maxWidth: px(width), '--gw-panner-width': px(width) }}>
      <div class="gw-label" aria-hidden="true">
        {node.label}
      </div>
      <div style={{ aspectRatio: `${width} / ${height}` }}>{children}</div>
    </div>
  )
}

export function MdpView({ node, context }: ViewProps<MdpNode>): JSX.Element {
  const { label, size, trackLength: length } = node
  const at = (parameter: PanelParameter): number => numberAt(context, parameter)
  const slideQuantity = context.values.quantityOf(node.slide)
  const bounds = { minX: 0, maxX: size.width, minY: 0, maxY: size.height }
  const [angleDeg, slide] = [at(node.angle), at(node.slide)]
  const position = slideQuantity.scale.toPosition(slide)
  const cap = within(
    bounds,
    mdpCap({ x: at(node.x), y: size.height - at(node.y) }, { length, angleDeg }, position),
  )

  function change(to: MdpChange): void {
    // A slide leaves the track where it is. A move or a turn shifts its middle.
    const shifts = to.slide === undefined && (to.x ?? to.y ?? to.angleDeg) !== undefined
    const track = { length, angleDeg: to.angleDeg ?? angleDeg }
    const centre = shifts ? mdpCentre({ x: to.x ?? cap.x, y: to.y ?? cap.y }, track, position) : undefined
    writeDefined(context, [
      [node.x, centre?.x],
      [node.y, centre && size.height - centre.y],
      [node.angle, to.angleDeg],
      [node.slide, to.slide],
      [node.level, to.level],
      [node.elevation, to.elevationDeg],
    ])
  }

  return (
    <PannerBox node={node}>
      <Mdp
        {...useParameters({ node, context })}
        label={`${label} plane`}
        bounds={bounds}
        editsElevation={Boolean(node.elevation)}
        trackLength={length}
        slideQuantity={slideQuantity}
        levelQuantity={node.level.quantity}
        sources={[
          {
            id: 'source',
            label,
            color: node.color,
            ...cap,
            angleDeg,
            slide,
            level: at(node.level),
            elevationDeg: node.elevation && at(node.elevation),
          },
        ]}
        onChange={change}
      />
    </PannerBox>
  )
}

export function CmdpView({ node, context }: ViewProps<CmdpNode>): JSX.Element {
  const at = (parameter: PanelParameter): number => numberAt(context, parameter)

  function change(changes: readonly CmdpChange[]): void {
    const writes = changes.flatMap(({ id, azimuthDeg, distance, level, muted, elevationDeg }): Write[] => {
      const channel = node.channels[Number(id)]!
      return [
        [channel.angle, azimuthDeg === undefined ? undefined : screenAngle(AHEAD_DEG - azimuthDeg)],
        [channel.depth, distance === undefined ? undefined : 100 - distance],
        [channel.level, level],
        [channel.mute, muted],
        [channel.elevation, elevationDeg],
      ]
    })
    writeDefined(context, writes)
  }

  function changeGroup({ id, hidden, muted, soloed }: CmdpGroupChange): void {
    const group = node.groups.find(({ name }) => name === id)!
    writeDefined(context, [
      [group.visible, hidden === undefined ? undefined : !hidden],
      [group.mute, muted],
      [group.solo, soloed],
    ])
  }

  return (
    <PannerBox node={node}>
      <Cmdp
        {...useParameters({ node, context })}
        label={node.label}
        levelQuantity={PERCENT}
        distanceQuantity={PERCENT}
        editsElevation={node.channels.some(({ elevation }) => elevation)}
        sources={node.channels.map((channel, index) => ({
          id: String(index),
          label: channel.label,
          group: channel.group,
          azimuthDeg: wrapDeg(AHEAD_DEG - at(channel.angle)),
          distance: 100 - at(channel.depth),
          level: at(channel.level),
          elevationDeg: channel.elevation && at(channel.elevation),
          muted: at(channel.mute) > 0,
          hidden: at(channel.visible) === 0,
        }))}
        groups={node.groups.map(({ name, color, mute, solo, visible }) => ({
          id: name,
          label: name,
          color,
          muted: at(mute) > 0,
          soloed: at(solo) > 0,
          hidden: at(visible) === 0,
        }))}
        onChange={change}
        onGroupChange={changeGroup}
      />
    </PannerBox>
  )
}
