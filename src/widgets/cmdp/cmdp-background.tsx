import type { JSX } from 'preact'
import { polar } from '../knob/knob-geometry.ts'
import type { Point } from '../panner/angles.ts'

/** The centre and the inner and outer radii, in the panner area's pixels. */
export interface Rings {
  readonly centre: Point
  readonly nearPx: number
  readonly farPx: number
}

/** The floor, its rings, and the listener's head, nose up. */
export function CmdpBackground({
  rings,
  speakersPx,
}: {
  rings: Rings
  speakersPx: number | undefined
}): JSX.Element {
  const { centre, nearPx, farPx } = rings
  const marks = Array.from({ length: 36 }, (_, index) => {
    const lengthPx = farPx * (index % 3 === 0 ? 0.04 : 0.018)
    return `M${polar(farPx, index * 10)}L${polar(farPx - lengthPx, index * 10)}`
  })
  const axes = [0, 90, 180, 270].map((deg) => `M${polar(nearPx, deg)}L${polar(farPx, deg)}`)
  return (
    <svg class="gw-underlay gw-cmdp-background" aria-hidden="true">
      <g transform={`translate(${centre.x} ${centre.y})`}>
        <circle class="gw-cmdp-floor" r={farPx} />
        <path class="gw-cmdp-axes" d={axes.join('')} />
        <path d={marks.join('')} />
        <circle r={nearPx} />
        {speakersPx !== undefined && <circle class="gw-cmdp-speakers" r={speakersPx} />}
        <g class="gw-cmdp-head" transform={`scale(${nearPx / 24})`}>
          <path d="M-2.8,-9Q-1,-13.4 0,-13.4T2.8,-9Z" />
          <ellipse cx="-9" cy="0.6" rx="1.7" ry="3" />
          <ellipse cx="9" cy="0.6" rx="1.7" ry="3" />
          <ellipse rx="8.8" ry="10.2" />
        </g>
      </g>
    </svg>
  )
}
