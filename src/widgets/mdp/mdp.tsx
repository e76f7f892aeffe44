import type { ComponentChildren, JSX } from 'preact'
import type { Quantity } from '../../mix/scales/quantity.ts'
import type { KnobStyle } from '../knob/knob-geometry.ts'
import { px } from '../parts/css-values.ts'
import type { Point } from '../plane/angles.ts'
import { type PlaneProps, type PlaneSource, usePlane } from '../plane/use-plane.ts'
import { type PlaneBounds, within } from './mdp-geometry.ts'
import { MdpSourceView } from './mdp-source.tsx'

/** `x` and `y` are the cap's place, which is where the sound is. The track's place follows from it. */
export interface MdpSource extends PlaneSource, Point {
  /** Clockwise. At 0 the slide grows straight up. */
  readonly angleDeg: number
  readonly slide: number
}

/** A slide comes with the `x` and `y` that it leads to. A turn is about the cap, so it comes alone. */
export type MdpChange = Pick<MdpSource, 'id'> &
  Partial<Pick<MdpSource, 'x' | 'y' | 'angleDeg' | 'slide' | 'level' | 'elevationDeg'>>

/** An MDP's sources, and the plane that they float on. */
export interface MdpProps extends PlaneProps {
  sources: readonly MdpSource[]
  onChange(change: MdpChange): void
  /** The plane, with y up. It is drawn as large as fits, in proportion, and no cap leaves it. */
  bounds: PlaneBounds
  /** In the plane's unit. */
  trackLength: number
  /** The plane's unit, as shown after `x` and `y`. */
  unit?: string
  /** 0..100 unless given. */
  slideQuantity?: Quantity
  knobStyle?: KnobStyle
  /** Drawn under the sources, in place of the grid, in a box that is exactly the plane. */
  children?: ComponentChildren
}

/** Anthony Kuzub's Multi-Dimensional Panner: LTPs that float on a plane and can be turned. */
export function Mdp(props: MdpProps): JSX.Element {
  const { minX, maxX, minY, maxY } = props.bounds
  const sources = props.sources
    .filter((source) => !source.hidden)
    .map((source) => ({ ...source, ...within(props.bounds, source) }))
  const plane = usePlane(sources.map((source) => source.label))
  // A cap on the plane's edge is still whole.
  const marginPx = 2 * (plane.capRadiusPx + 4)
  const unitPx = Math.max(
    0,
    Math.min((plane.width - marginPx) / (maxX - minX), (plane.height - marginPx) / (maxY - minY)),
  )
  const place = ({ x, y }: Point): Point => ({
    x: plane.width / 2 + (x - (minX + maxX) / 2) * unitPx,
    y: plane.height / 2 - (y - (minY + maxY) / 2) * unitPx,
  })
  const corner = place({ x: minX, y: maxY })
  const caps = sources.map((source) => ({ ...place(source), trackDeg: source.angleDeg }))
  const labelPlaces = plane.placeLabels(caps)
  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset is for form fields
    <div
      class="gw-widget gw-panner gw-mdp"
      role="group"
      aria-label={props.label}
      data-disabled={props.disabled || undefined}
    >
      <div
        ref={plane.element}
        class="gw-plane"
        style={{ '--gw-cap-half': px(plane.capRadiusPx), fontSize: px(plane.fontPx) }}
      >
        <div
          class="gw-mdp-floor"
          style={{
            left: px(corner.x),
            top: px(corner.y),
            width: px((maxX - minX) * unitPx),
            height: px((maxY - minY) * unitPx),
            backgroundSize: `${(props.trackLength * unitPx) / 4}px `.repeat(2),
          }}
        >
          {props.children}
        </div>
        {sources.map((source, index) => (
          <MdpSourceView
            key={source.id}
            owner={props}
            source={source}
            plane={plane}
            unitPx={unitPx}
            at={caps[index]!}
            labelPlace={labelPlaces[index]}
          />
        ))}
      </div>
    </div>
  )
}
