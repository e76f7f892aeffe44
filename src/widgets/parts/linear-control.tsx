import type { ComponentChildren, CSSProperties, JSX } from 'preact'
import { useMemo, useState } from 'preact/hooks'
import type { Quantity } from '../../mix/scales/quantity.ts'
import type { Control } from '../gestures/use-control.tsx'
import { color, percent, px } from './css-values.ts'
import { TickScale } from './tick-scale.tsx'
import { evenValues, ticksOf, tickValues } from './ticks.ts'

/** The least room for each character of a tick label. A wider font gets what its labels measure. */
const MIN_LETTER_EM = 0.66
const LABEL_GAP_PX = 4

/** The look of a control with a vertical travel. Lengths are CSS pixels. */
export interface LinearLook {
  /** Without these, the control fills its container. */
  width?: number
  height?: number
  /** Prints the label above the control. */
  showLabel?: boolean
  labelColor?: string
  fontFamily?: string
  fontSize?: number
  borderWidth?: number
  borderColor?: string
  /** The values to mark. Without them, marks are `tickInterval` apart, or a tenth of the range. */
  ticks?: readonly number[]
  tickInterval?: number
  showTicks?: boolean
  /** A mark's length. */
  tickSize?: number
  tickThickness?: number
  tickColor?: string
  tickFontFamily?: string
  tickFontSize?: number
}

interface LinearControlProps {
  kind: 'fader' | 'ltp' | 'gca'
  of: LinearLook & { label: string; quantity: Quantity; disabled?: boolean }
  control: Control
  held: boolean
  style?: CSSProperties
  children: ComponentChildren
}

/** The frame that the fader, the LTP and the GCA share, which is why their tracks line up. */
export function LinearControl({
  kind,
  of: look,
  control,
  held,
  style,
  children,
}: LinearControlProps): JSX.Element {
  const { quantity, showTicks = true, tickFontSize = 9.5 } = look
  const spaced = look.tickInterval ? evenValues(quantity.scale, look.tickInterval) : tickValues(quantity)
  const values = showTicks ? (look.ticks ?? spaced) : []
  const [measuredPx, setMeasuredPx] = useState(0)
  const { scale, letters } = useMemo(() => {
    const ticks = ticksOf(quantity, values)
    return {
      scale: <TickScale ticks={ticks} fontSizePx={tickFontSize} onLabelWidth={setMeasuredPx} />,
      letters: Math.max(0, ...ticks.map((tick) => tick.text.length)),
    }
  }, [quantity, values.join(), tickFontSize])
  const labelPx = Math.ceil(Math.max(measuredPx, letters * tickFontSize * MIN_LETTER_EM))
  return (
    <div
      ref={control.root}
      class={`gw-widget gw-linear gw-${kind}`}
      data-held={held || undefined}
      data-disabled={look.disabled || undefined}
      style={{
        width: px(look.width),
        height: px(look.height),
        fontFamily: look.fontFamily,
        fontSize: px(look.fontSize),
        borderWidth: px(look.borderWidth),
        borderColor: color(look.borderColor),
        '--gw-scale-width': px(letters && labelPx + LABEL_GAP_PX),
        '--gw-tick': color(look.tickColor),
        '--gw-tick-size': px(look.tickSize),
        '--gw-tick-thickness': px(look.tickThickness),
        ...style,
      }}
    >
      {look.showLabel && (
        <div class="gw-label" aria-hidden="true" style={{ color: color(look.labelColor) }}>
          {quantity.shortLabel ?? look.label}
        </div>
      )}
      <div class="gw-travel">
        <div style={{ fontFamily: look.tickFontFamily }}>{scale}</div>
        {children}
        {control.entry}
      </div>
    </div>
  )
}

/** Carries its children along the travel by a transform, so a move needs no layout. */
export function Carriage({
  position,
  children,
}: {
  position: number
  children: ComponentChildren
}): JSX.Element {
  return (
    <div class="gw-carriage" style={{ transform: `translateY(${percent(-position)})` }}>
      {children}
    </div>
  )
}

/** The accent line from the bottom of the travel to the cap. */
export function Fill({ position }: { position: number }): JSX.Element {
  return <div class="gw-fill" style={{ transform: `scaleY(${position})` }} />
}

/** The travel's length in client pixels, which is right even inside a scaled page. Read it once, as a drag begins. */
export function travelPx(control: Control): number {
  return Math.max(1, control.root.current!.querySelector('.gw-travel')!.getBoundingClientRect().height)
}
