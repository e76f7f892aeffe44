import type { JSX } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { plainQuantity, type Quantity } from '../../mix/scales/quantity.ts'
import { linearScale } from '../../mix/scales/scale.ts'
import { FINE_RATIO, GesturePosition } from '../gestures/gesture-position.ts'
import type { Drag, Press } from '../gestures/gestures.ts'
import { useGestures, useLatest } from '../gestures/use-gestures.ts'
import { FADER_OPTIONS, isResetPress, type ValueEditor } from '../gestures/value-editor.ts'
import { ANGLE_OPTIONS, alongPx, orbit, turnAngle } from '../panner/angles.ts'
import { type SourceLayout, SourceView } from '../panner/source-view.tsx'
import { toClientPoint } from '../panner/use-panner-area.ts'
import { SECOND_FINGER_PX, useSource } from '../panner/use-source.ts'
import { percent, px } from '../parts/css-values.ts'
import { fractionWithin, mdpCap, mdpCentre, within } from './mdp-geometry.ts'
import type { MdpChange, MdpProps, MdpSource } from './mdp-props.ts'

interface MdpSourceProps extends SourceLayout {
  panner: MdpProps
  source: MdpSource
  unitPx: number
}

const defaultSlide: Quantity = plainQuantity(linearScale(0, 100))

function axisQuantity({ bounds, unit }: MdpProps, axis: 'x' | 'y'): Quantity {
  const scale = axis === 'x' ? linearScale(bounds.minX, bounds.maxX) : linearScale(bounds.minY, bounds.maxY)
  return plainQuantity(scale, { unit })
}

/** The change that slides the cap along its track, stopping at the edge of the bounds. */
function slideChange({ panner, source }: MdpSourceProps, wanted: number): Omit<MdpChange, 'id'> {
  const { scale } = panner.slideQuantity ?? defaultSlide
  const track = { length: panner.trackLength, angleDeg: source.angleDeg }
  const [from, to] = [scale.toPosition(source.slide), scale.toPosition(wanted)]
  const centre = mdpCentre(source, track, from)
  const fraction = fractionWithin(panner.bounds, source, mdpCap(centre, track, to))
  const slide = fraction === 1 ? wanted : scale.fromPosition(from + (to - from) * fraction)
  return { slide, ...within(panner.bounds, mdpCap(centre, track, scale.toPosition(slide))) }
}

/** One source of an MDP: its track, its cap and their gestures. */
export function MdpSourceView(props: MdpSourceProps): JSX.Element {
  const { panner, source, area, at, unitPx } = props
  const latest = useLatest(props)
  const change = (values: Omit<MdpChange, 'id'>): void =>
    latest().panner.onChange({ id: source.id, ...values })
  const control = useSource(panner, source, change)
  const [lifted, setLifted] = useState(false)
  const heldPress = useRef<Press | undefined>(undefined)
  const slide = control.editor('slide', FADER_OPTIONS, () => ({
    quantity: latest().panner.slideQuantity ?? defaultSlide,
    value: latest().source.slide,
    onChange: (value) => change(slideChange(latest(), value)),
  }))
  const angle = control.editor('angle', ANGLE_OPTIONS, () => ({
    quantity: turnAngle,
    value: latest().source.angleDeg,
    onChange: (angleDeg) => change({ angleDeg }),
  }))
  const axisEditor = (axis: 'x' | 'y'): ValueEditor =>
    control.editor(axis, FADER_OPTIONS, () => ({
      quantity: axisQuantity(latest().panner, axis),
      value: latest().source[axis],
      onChange: (value) => change({ x: latest().source.x, y: latest().source.y, [axis]: value }),
    }))

  /** Both coordinates are sent in one change, so that a parent that stores polar coordinates never sees half a move. */
  function dragWholeSource(screenUnitPx: number): Drag {
    const release = control.grabTracker.grab()
    const [right, up] = (['x', 'y'] as const).map((axis) => {
      const quantity = axisQuantity(panner, axis)
      const gesture = new GesturePosition(quantity, source[axis], 'overrun')
      return (byPx: number) => gesture.slide(byPx / screenUnitPx / (quantity.scale.max - quantity.scale.min))
    })
    return {
      move: ({ rightPx, upPx, fine }) =>
        change({ x: right!(rightPx * (fine ? FINE_RATIO : 1)), y: up!(upPx * (fine ? FINE_RATIO : 1)) }),
      end: release,
    }
  }

  function editorAt(press: Press): ValueEditor {
    if (press.alt && isResetPress(press)) return control.level
    return press.part === 'handle' ? angle : slide
  }

  useGestures(
    control.root,
    {
      usesRightButton: true,
      secondFingerPx: SECOND_FINGER_PX,
      press: (press) => press.finger > 0 || control.focus(press.part === 'handle' ? angle : slide),
      click: (press) => control.click(editorAt(press), press),
      longPress(press) {
        heldPress.current = press
        if (press.touch && press.part === 'track') setLifted(true)
      },
      pressEnd: () => setLifted(false),
      wheel(turn) {
        if (!turn.alt && !turn.ctrl) return control.level.wheel(turn)
        control.followWheel(true)
        return angle.wheel({ ...turn, ctrl: false })
      },
      twist(first) {
        if (first.part === 'cap') return undefined
        const turn = angle.slide()
        return { rotate: (deg) => turn.move(deg / 360), end: turn.end }
      },
      drag(press) {
        const cap = toClientPoint(area, at)
        if (press.finger > 0 || press.button === 'right') return control.knobDrag(control.level)
        if (press.part === 'handle') return orbit(angle, cap)
        if (press.ctrl && control.elevation) return control.knobDrag(control.elevation)
        if (press.part === 'cap' && press.button === 'left' && !press.alt) {
          const lengthPx = panner.trackLength * unitPx * cap.zoom
          return control.drag(slide, (motion) => alongPx(motion, latest().source.angleDeg) / lengthPx)
        }
        // A touch must long-press a track to move the source, so that brushing it does nothing.
        return press.touch && heldPress.current !== press ? undefined : dragWholeSource(unitPx * cap.zoom)
      },
    },
    panner.disabled,
  )

  const position = slide.binding.quantity.scale.toPosition(source.slide)
  const lengthPx = panner.trackLength * unitPx
  const centre = mdpCentre({ x: 0, y: 0 }, { length: lengthPx, angleDeg: source.angleDeg }, position)
  return (
    <SourceView
      {...props}
      control={control}
      trackPx={lengthPx}
      editors={[slide, control.level, angle, axisEditor('x'), axisEditor('y')]}
      sideways={control.level}
      knobStyle={panner.knobStyle}
    >
      <div
        class="gw-source-track gw-mdp-track"
        data-part="track"
        data-lifted={lifted || undefined}
        style={{
          left: px(at.x + centre.x),
          top: px(at.y - centre.y),
          rotate: `${source.angleDeg}deg`,
        }}
      >
        <div class="gw-source-fill" style={{ height: percent(position) }} />
        <div
          class="gw-mdp-handle"
          data-part="handle"
          style={{ '--gw-clear': px((1 - position) * lengthPx) }}
        />
        <div
          class="gw-mdp-handle"
          data-part="handle"
          data-foot
          style={{ '--gw-clear': px(position * lengthPx) }}
        />
      </div>
    </SourceView>
  )
}
