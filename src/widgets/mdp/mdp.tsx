import type { JSX } from 'preact'
import type { Point } from '../panner/angles.ts'
import { usePannerArea } from '../panner/use-panner-area.ts'
import { px } from '../parts/css-values.ts'
import { within } from './mdp-geometry.ts'
import type { MdpProps } from './mdp-props.ts'
import { MdpSourceView } from './mdp-source.tsx'

/** Anthony Kuzub's Multi-Dimensional Panner: LTPs that float on a plane and can be turned. */
export function Mdp(props: MdpProps): JSX.Element {
  const { minX, maxX, minY, maxY } = props.bounds
  const sources = props.sources
    .filter((source) => !source.hidden)
    .map((source) => ({ ...source, ...within(props.bounds, source) }))
  const area = usePannerArea(sources.map((source) => source.label))
  // The margin keeps a cap on the area's edge fully visible.
  const marginPx = 2 * (area.capRadiusPx + 4)
  const unitPx = Math.max(
    0,
    Math.min((area.width - marginPx) / (maxX - minX), (area.height - marginPx) / (maxY - minY)),
  )
  const place = ({ x, y }: Point): Point => ({
    x: area.width / 2 + (x - (minX + maxX) / 2) * unitPx,
    y: area.height / 2 - (y - (minY + maxY) / 2) * unitPx,
  })
  const corner = place({ x: minX, y: maxY })
  const caps = sources.map((source) => ({ ...place(source), trackDeg: source.angleDeg }))
  const labelBoxes = area.placeLabels(caps)
  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset is for form fields
    <div
      class="gw-widget gw-panner gw-mdp"
      role="group"
      aria-label={props.label}
      data-disabled={props.disabled || undefined}
    >
      <div
        ref={area.element}
        class="gw-panner-area"
        style={{ '--gw-cap-half': px(area.capRadiusPx), fontSize: px(area.fontPx) }}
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
            panner={props}
            source={source}
            area={area}
            unitPx={unitPx}
            at={caps[index]!}
            labelBox={labelBoxes[index]}
          />
        ))}
      </div>
    </div>
  )
}
