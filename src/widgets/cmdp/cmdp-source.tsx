import type { JSX } from 'preact'
import type { Drag, Press } from '../gestures/gestures.ts'
import { useGestures, useLatest } from '../gestures/use-gestures.ts'
import { FADER_OPTIONS, isResetPress, type ValueEditor } from '../gestures/value-editor.ts'
import { polar } from '../knob/knob-geometry.ts'
import { ANGLE_OPTIONS, alongPx, bearing, orbit, wrapDeg } from '../panner/angles.ts'
import { type SourceLayout, SourceView } from '../panner/source-view.tsx'
import { toClientPoint } from '../panner/use-panner-area.ts'
import { SECOND_FINGER_PX, useSource } from '../panner/use-source.ts'
import { percent, px } from '../parts/css-values.ts'
import type { Rings } from './cmdp-background.tsx'
import type { CmdpChange, CmdpProps, CmdpSource } from './cmdp-props.ts'

interface CmdpSourceProps extends SourceLayout {
  panner: CmdpProps
  source: CmdpSource
  color: string | undefined
  silenced: boolean
  rings: Rings
}

/** One source of a CMDP: its spoke, its cap and their gestures. */
export function CmdpSourceView(props: CmdpSourceProps): JSX.Element {
  const { panner, source, area, rings } = props
  const lengthPx = rings.farPx - rings.nearPx
  const latest = useLatest(props)
  const change = (values: Omit<CmdpChange, 'id'>): void =>
    latest().panner.onChange([{ id: source.id, ...values }])
  const control = useSource(panner, source, change)
  const distance = control.editor('distance', FADER_OPTIONS, () => ({
    quantity: latest().panner.distanceQuantity,
    value: latest().source.distance,
    onChange: (distance) => change({ distance }),
  }))
  const azimuth = control.editor('azimuth', ANGLE_OPTIONS, () => ({
    quantity: bearing,
    value: wrapDeg(-latest().source.azimuthDeg),
    onChange: (deg) => change({ azimuthDeg: wrapDeg(-deg) }),
  }))

  /** Drags the distance, or the azimuth while Alt is down. Alt may be pressed or released in mid-drag. */
  function capDrag(press: Press): Drag {
    const centre = toClientPoint(area, rings.centre)
    const round = orbit(azimuth, centre)
    const out = control.drag(
      distance,
      (motion) => alongPx(motion, azimuth.binding.value) / (lengthPx * centre.zoom),
    )
    const turns = press.part === 'track' || press.button === 'middle'
    return {
      move: (motion) => (turns || motion.alt ? round : out).move(motion),
      end() {
        round.end()
        out.end()
      },
    }
  }

  function editorAt(press: Press): ValueEditor {
    if (press.alt && isResetPress(press)) return control.level
    return press.part === 'track' ? azimuth : distance
  }

  function toggleMute(): void {
    const release = control.grabTracker.grab()
    change({ muted: !source.muted })
    release()
  }

  useGestures(
    control.root,
    {
      usesRightButton: true,
      secondFingerPx: SECOND_FINGER_PX,
      press: (press) => press.finger > 0 || control.focus(press.part === 'track' ? azimuth : distance),
      click: (press) => control.click(editorAt(press), press),
      wheel(turn) {
        if (!turn.alt) return control.level.wheel(turn)
        control.followWheel(true)
        return azimuth.wheel(turn)
      },
      drag(press) {
        if (press.finger > 0 || press.button === 'right') return control.knobDrag(control.level)
        return press.ctrl && control.elevation ? control.knobDrag(control.elevation) : capDrag(press)
      },
    },
    panner.disabled,
  )

  const [x, y] = polar(rings.nearPx + lengthPx / 2, -source.azimuthDeg)
  return (
    <SourceView
      {...props}
      source={{ ...source, color: props.color, muted: props.silenced }}
      control={control}
      trackPx={lengthPx}
      editors={[distance, azimuth, control.level]}
      sideways={azimuth}
      onMute={toggleMute}
    >
      <div
        class="gw-source-track"
        data-part="track"
        style={{
          left: px(rings.centre.x + x),
          top: px(rings.centre.y + y),
          rotate: `${-source.azimuthDeg}deg`,
        }}
      >
        <div
          class="gw-source-fill"
          style={{ height: percent(panner.distanceQuantity.scale.toPosition(source.distance)) }}
        />
      </div>
    </SourceView>
  )
}
