import type { JSX } from 'preact'
import { polar } from '../knob/knob-geometry.ts'
import { usePannerArea } from '../panner/use-panner-area.ts'
import { px } from '../parts/css-values.ts'
import { CmdpBackground, type Rings } from './cmdp-background.tsx'
import { CmdpGroups } from './cmdp-groups.tsx'
import type { CmdpGroup, CmdpProps, CmdpSource, CmdpToPixels } from './cmdp-props.ts'
import { CmdpSourceView } from './cmdp-source.tsx'

/** Whether a source is silenced: by itself, by its group, or by another group's solo. */
export function cmdpSilenced(source: CmdpSource, groups: readonly CmdpGroup[]): boolean {
  const group = groups.find(({ id }) => id === source.group)
  return !!(source.muted || group?.muted || (!group?.soloed && groups.some(({ soloed }) => soloed)))
}

const NEAR_FRACTION = 0.26
const CLEAR_SIZE = { width: 26, height: 18 }

/** Anthony Kuzub's Circular Motion Displacement Potentiometer: a radial LTP for each source round a listener. */
export function Cmdp(props: CmdpProps): JSX.Element {
  const { groups = [], distanceQuantity, speakerDistance, keepClear = [] } = props
  const groupOf = (source: CmdpSource): CmdpGroup | undefined => groups.find(({ id }) => id === source.group)
  const sources = props.sources.filter((source) => !source.hidden && !groupOf(source)?.hidden)
  const area = usePannerArea(sources.map((source) => source.label))
  const marginPx = Math.max(props.marginPx ?? 0, area.capRadiusPx + 6)
  const farPx = Math.max(1, Math.min(area.width, area.height) / 2 - marginPx)
  const rings: Rings = {
    centre: { x: area.width / 2, y: area.height / 2 },
    nearPx: farPx * NEAR_FRACTION,
    farPx,
  }
  const radiusPx = (distance: number): number =>
    rings.nearPx + (farPx - rings.nearPx) * distanceQuantity.scale.toPosition(distance)
  const place: CmdpToPixels = (azimuthDeg, distance, outPx = 0) => {
    const [x, y] = polar(radiusPx(distance) + outPx, -azimuthDeg)
    return { x: rings.centre.x + x, y: rings.centre.y + y }
  }
  const caps = sources.map((source) => place(source.azimuthDeg, source.distance))
  const labelBoxes = area.placeLabels(caps, [
    { ...rings.centre, width: rings.nearPx, height: rings.nearPx * 1.2 },
    ...keepClear.map((spot) => ({ ...place(spot.azimuthDeg, spot.distance, spot.outPx), ...CLEAR_SIZE })),
  ])
  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset is for form fields
    <div
      class="gw-widget gw-panner gw-cmdp"
      role="group"
      aria-label={props.label}
      data-disabled={props.disabled || undefined}
    >
      <div class="gw-cmdp-layout">
        <div
          ref={area.element}
          class="gw-panner-area"
          data-crowded={sources.length > 16 || undefined}
          style={{ '--gw-cap-half': px(area.capRadiusPx), fontSize: px(area.fontPx) }}
        >
          <CmdpBackground
            rings={rings}
            speakersPx={speakerDistance === undefined ? undefined : radiusPx(speakerDistance)}
          />
          {props.underlay && <div class="gw-underlay">{props.underlay(place)}</div>}
          {sources.map((source, index) => (
            <CmdpSourceView
              key={source.id}
              panner={props}
              source={source}
              color={source.color ?? groupOf(source)?.color}
              silenced={cmdpSilenced(source, groups)}
              area={area}
              rings={rings}
              at={caps[index]!}
              labelBox={labelBoxes[index]}
            />
          ))}
        </div>
        {groups.length > 0 && <CmdpGroups panner={props} groups={groups} />}
      </div>
    </div>
  )
}
