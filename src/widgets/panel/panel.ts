// The model of a parsed panel layout: a tree of blocks and controls, and their parameters.

import type { ButtonBehaviour } from '../../mix/scales/button-behaviours.ts'
import type { Link } from '../../mix/scales/links.ts'
import type { Quantity } from '../../mix/scales/quantity.ts'
import type { FaderProps } from '../fader/fader.tsx'
import type { GcaProps } from '../gca/gca.tsx'
import type { KnobProps } from '../knob/knob.tsx'
import type { LtpProps } from '../ltp/ltp.tsx'
import type { MeterProps } from '../meter/meter.tsx'
import type { SelectorProps } from '../selector/selector.tsx'
import type { PanelValue } from './panel-link.ts'

/** One value of a control. Controls at the same path share it. */
export interface PanelParameter {
  readonly path: string
  readonly initial: PanelValue
  readonly quantity: Quantity
  /** Returns the quantity to show while the path is linked to a value with the given quantity. */
  linkedTo(quantity: Quantity): Quantity
}

/** A node's place in its block's grid. */
export interface Cell {
  readonly columnSpan: number
  readonly rowSpan: number
}

interface Widget<Kind extends string> {
  readonly kind: Kind
  readonly label: string
  readonly parameters: readonly PanelParameter[]
}

/** A control with one main value, and the props of its own that the layout gives. */
interface SingleValueWidget<Kind extends string, Props> extends Widget<Kind> {
  readonly parameter: PanelParameter
  readonly look: Partial<Props>
}

export interface KnobNode extends SingleValueWidget<'knob', KnobProps> {
  /** The targets of a super knob. Empty for a plain knob. */
  readonly links: readonly (Link & { readonly path: string })[]
}

export interface SelectorNode extends SingleValueWidget<'selector', SelectorProps> {
  readonly positions: readonly string[]
}

export interface FaderNode extends SingleValueWidget<'fader', FaderProps> {
  readonly meter: MeterNode | undefined
}

export interface LtpNode extends SingleValueWidget<'ltp', LtpProps> {
  readonly rotation: PanelParameter
}

export interface GcaNode extends SingleValueWidget<'gca', GcaProps> {
  readonly members: readonly (PanelParameter & { readonly label: string })[]
}

export interface MeterNode extends SingleValueWidget<'meter', MeterProps> {
  readonly size: Size
  readonly showLabel: boolean
}

export interface ButtonNode extends Widget<'button'> {
  readonly parameter: PanelParameter
  readonly behaviour: ButtonBehaviour
  readonly color: string | undefined
  /** Named states. Without them, the value is true or false. */
  readonly states: readonly string[] | undefined
  readonly size: Size
}

/** `x` and `y` are the middle of the track, from the area's top left corner. */
export interface MdpNode
  extends Widget<'mdp'>,
    Record<'x' | 'y' | 'angle' | 'slide' | 'level', PanelParameter> {
  readonly size: Required<Size>
  readonly trackLength: number
  readonly elevation: PanelParameter | undefined
  readonly color: string | undefined
}

export interface CmdpChannel
  extends Record<'depth' | 'level' | 'angle' | 'mute' | 'visible', PanelParameter> {
  readonly label: string
  readonly group: string | undefined
  readonly elevation: PanelParameter | undefined
}

export interface CmdpGroupConfig extends Record<'mute' | 'solo' | 'visible', PanelParameter> {
  readonly name: string
  readonly color: string | undefined
}

export interface CmdpNode extends Widget<'cmdp'> {
  readonly size: Required<Size>
  readonly channels: readonly CmdpChannel[]
  readonly groups: readonly CmdpGroupConfig[]
}

export interface UnknownNode extends Widget<'unknown'> {
  readonly type: string | undefined
}

export interface Size {
  readonly width?: number
  readonly height?: number
}

export type WidgetNode =
  | KnobNode
  | SelectorNode
  | FaderNode
  | LtpNode
  | GcaNode
  | MeterNode
  | ButtonNode
  | MdpNode
  | CmdpNode
  | UnknownNode

export interface BlockNode {
  readonly kind: 'block'
  readonly title: string | undefined
  /** One for each column: its share of the spare width. */
  readonly weights: readonly number[]
  readonly children: readonly PanelNode[]
}

export type PanelNode = (WidgetNode | BlockNode) & Cell & { readonly name: string }

export interface Panel {
  readonly nodes: readonly PanelNode[]
  /** Every control, at any depth, in order. */
  readonly widgets: readonly WidgetNode[]
}
