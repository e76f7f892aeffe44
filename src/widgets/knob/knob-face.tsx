import type { JSX } from 'preact'
import type { Quantity } from '../../mix/scales/quantity.ts'
import { clamp } from '../../mix/scales/scale.ts'
import { color, percent, px } from '../parts/css-values.ts'
import { ticksOf, tickValues } from '../parts/ticks.ts'
import {
  angleDeg,
  arcPath,
  bodyPath,
  type KnobShape,
  type KnobStyle,
  POINTER_FRACTION,
  type PointerStyle,
  piePath,
  pointerPath,
  polar,
  type Sweep,
  sweepOf,
  TOP_FRACTION,
} from './knob-geometry.ts'

/** The look of a knob, or of an LTP's cap. Lengths are CSS pixels. */
export interface KnobLook {
  knobStyle?: KnobStyle
  shape?: KnobShape
  teeth?: number
  /** The lit arc's colour. */
  indicatorColor?: string
  arcWidth?: number
  fillColor?: string
  outlineColor?: string
  outlineThickness?: number
  /** Shading, from flat (0) to a full dome (5). */
  gradientLevel?: number
  pointerStyle?: PointerStyle
  pointerLength?: number
  /** How far from the centre the pointer starts. Without it, the pointer ends at the rim. */
  pointerOffset?: number
  /** Leaves out the dot at the centre. */
  noCenter?: boolean
  tickStyle?: 'simple' | 'numeric' | 'dots'
  tickLength?: number
}

interface KnobFaceProps {
  look: KnobLook
  quantity: Quantity
  /** Along the sweep, 0..1. */
  position: number
  sizePx: number
  showTicks?: boolean
  endless?: boolean
  /** Printed in the middle, which the pointer then leaves clear. */
  text?: string
  /** Adds a needle ten times the pointer's length, which the style sheet extends while the knob is being turned. */
  needle?: boolean
}

/**
 * Draws a knob, bottom to top: arc, ticks, body, pointer. The shading is CSS, so the SVG needs no ids. Shapes are
 * rotated in their path data, because every transform on a page adds to the cost of each repaint.
 */
export function KnobFace(props: KnobFaceProps): JSX.Element {
  const { look, quantity, sizePx } = props
  const { knobStyle = 'standard', shape = 'circle', pointerStyle = 'line', outlineThickness = 0 } = look
  const { arcWidth = clamp(sizePx * 0.06, 2, 5), tickLength = sizePx * 0.08, gradientLevel = 4 } = look
  const sweep = sweepOf(knobStyle, props.endless)
  const deg = angleDeg(sweep, props.position)
  const tickSpacePx = props.showTicks ? (look.tickStyle === 'numeric' ? sizePx * 0.17 : tickLength + 1.5) : 0
  const outer = Math.max(sizePx / 2 - tickSpacePx, sizePx / 4)
  const arcRadius = outer - arcWidth / 2
  const pie = knobStyle === 'dial'
  const body = Math.max(2, pie ? outer * 0.58 : outer - arcWidth - Math.max(1.5, sizePx * 0.03))
  const length = look.pointerLength ?? body * (props.text ? 0.14 : POINTER_FRACTION[pointerStyle])
  const rim = body * (pointerStyle === 'notch' ? 0.98 : 0.86)
  const inner = look.pointerOffset ?? Math.max(0, rim - length)
  const viewBox = `${-sizePx / 2} ${-sizePx / 2} ${sizePx} ${sizePx}`
  const endDeg = angleDeg(sweep, 1)
  return (
    <div
      class="gw-face"
      data-open={look.fillColor === 'transparent' || undefined}
      style={{
        '--gw-rotary': color(look.indicatorColor),
        '--gw-cap': color(look.fillColor),
        '--gw-outline': color(look.outlineColor),
        '--gw-shading': clamp(gradientLevel / 5, 0, 1),
      }}
    >
      <svg viewBox={viewBox} aria-hidden="true">
        {pie && (
          <>
            <circle class="gw-face-plate" r={outer} />
            <path class="gw-face-pie" d={piePath(outer, sweep.originDeg, deg)} />
          </>
        )}
        {!pie && arcWidth > 0 && (
          <g stroke-width={arcWidth}>
            <path class="gw-face-track" d={arcPath(arcRadius, sweep.startDeg, endDeg)} />
            <path
              class="gw-face-arc"
              d={arcPath(
                arcRadius,
                props.endless ? deg - 14 : sweep.originDeg,
                props.endless ? deg + 14 : deg,
              )}
            />
          </g>
        )}
        {props.showTicks && (
          <KnobTicks look={look} quantity={quantity} sweep={sweep} inner={outer + 1.5} outer={sizePx / 2} />
        )}
        <path
          class="gw-face-body"
          data-shape={shape}
          d={bodyPath(shape, body, look.teeth ?? 8, deg)}
          stroke-width={outlineThickness}
        />
      </svg>
      <div class="gw-face-top" style={{ inset: percent(0.5 - (body * TOP_FRACTION[shape]) / sizePx) }} />
      {props.needle && (
        <div
          class="gw-face-needle"
          style={{ height: px(10 * length), rotate: `${deg}deg`, transform: `translateY(${-inner}px)` }}
        />
      )}
      <svg viewBox={viewBox} aria-hidden="true">
        <path
          class="gw-face-pointer"
          d={pointerPath(pointerStyle, inner, inner + length, deg)}
          stroke-width={pointerStyle === 'line' ? clamp(body * 0.15, 1.5, 3.5) : 0.5}
        />
        {!look.noCenter && !props.text && <circle class="gw-face-centre" r={body * 0.08} />}
      </svg>
      {props.text && (
        <span class="gw-face-text" style={{ fontSize: px(body * Math.min(0.5, 2.1 / props.text.length)) }}>
          {props.text}
        </span>
      )}
    </div>
  )
}

interface KnobTicksProps {
  look: KnobLook
  quantity: Quantity
  sweep: Sweep
  inner: number
  outer: number
}

function KnobTicks({ look, quantity, sweep, inner, outer }: KnobTicksProps): JSX.Element {
  const middle = (inner + outer) / 2
  const spacePx = outer - inner
  const values = tickValues(quantity, look.tickStyle === 'numeric' && outer < 45 ? 4 : 10)
  // On a full circle the last tick would lie on the first.
  const ticks = ticksOf(quantity, sweep.spanDeg === 360 ? values.slice(0, -1) : values)
  // The first and last labels are ignored, as only those at the sides are short of space.
  const letters = Math.max(1, ...ticks.slice(1, -1).map((tick) => tick.text.length))
  return (
    <g class="gw-face-ticks" font-size={clamp(spacePx * Math.min(0.62, 1.6 / letters), 6, 11)}>
      {ticks.map(({ position, text }) => {
        const deg = angleDeg(sweep, position)
        const [x, y] = polar(middle, deg)
        if (look.tickStyle === 'dots')
          return <circle key={position} cx={x} cy={y} r={clamp(spacePx / 4, 0.8, 2)} />
        if (look.tickStyle !== 'numeric')
          return <path key={position} d={`M${polar(inner, deg)}L${polar(outer, deg)}`} />
        return (
          <text key={position} x={x} y={y}>
            {text}
          </text>
        )
      })}
    </g>
  )
}
