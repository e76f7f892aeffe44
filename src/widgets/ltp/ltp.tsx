import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { Quantity } from '../../mix/scales/quantity.ts'
import type { Drag, Motion } from '../gestures/gestures.ts'
import { type ControlProps, useControl } from '../gestures/use-control.tsx'
import { useGestures, useLatest } from '../gestures/use-gestures.ts'
import { useUnsnappedPosition } from '../gestures/use-unsnapped-position.ts'
import { FADER_OPTIONS, isResetPress, KNOB_OPTIONS, ValueEditor } from '../gestures/value-editor.ts'
import { KnobFace, type KnobLook } from '../knob/knob-face.tsx'
import { sweepOf } from '../knob/knob-geometry.ts'
import { color, px } from '../parts/css-values.ts'
import { Carriage, Fill, LinearControl, type LinearLook, travelPx } from '../parts/linear-control.tsx'

/** An LTP's two values: `value` is the cap's position along the travel, and `rotation` is its knob. */
export interface LtpProps extends ControlProps, LinearLook, KnobLook {
  rotationLabel: string
  rotationQuantity: Quantity
  rotation: number
  onRotate(rotation: number): void
  /** One drag moves both values. */
  freestyle?: boolean
  capRadius?: number
  /** Ticks round the cap, in the look that `tickStyle` names. */
  showCapTicks?: boolean
  /** Shows both values beside the cap, moving with it. */
  valueFollow?: boolean
  valueColor?: string
  /** The readouts' colour during a drag. */
  valueHighlightColor?: string
}

const SECOND_FINGER_PX = 120

type Mode = 'sliding' | 'turning' | 'both'

function modeOf({ alt, ctrl }: Motion, freestyle = false): Mode {
  if (alt || ctrl) return 'turning'
  return freestyle ? 'both' : 'sliding'
}

/** Anthony Kuzub's Linear Travelling Potentiometer: a fader whose cap is a knob. */
export function Ltp(props: LtpProps): JSX.Element {
  const { quantity, value, rotationQuantity, rotation, capRadius = 18, knobStyle = 'panner' } = props
  const latest = useLatest(props)
  const control = useControl(props)
  const level = new ValueEditor('level', control.grabTracker, latest, FADER_OPTIONS)
  const unsnapped = useUnsnappedPosition(rotationQuantity.scale, rotation)
  const pan = new ValueEditor(
    'rotation',
    control.grabTracker,
    () => {
      const { rotationLabel, rotationQuantity, rotation, onRotate } = latest()
      return { label: rotationLabel, quantity: rotationQuantity, value: rotation, onChange: onRotate }
    },
    { ...KNOB_OPTIONS, unsnapped },
  )
  const [mode, setMode] = useState<Mode>()

  function drag(modeFor: (motion: Motion) => Mode): Drag {
    const lengthPx = travelPx(control)
    const slide = level.slide()
    const turn = pan.slide()
    return {
      move(motion) {
        const mode = modeFor(motion)
        setMode(mode)
        if (mode !== 'turning') slide.move(motion.upPx / lengthPx, motion.fine)
        if (mode !== 'sliding') turn.move(motion.rightPx / lengthPx, motion.fine)
      },
      end() {
        slide.end()
        turn.end()
        setMode(undefined)
      },
    }
  }

  useGestures(
    control.root,
    {
      secondFingerPx: SECOND_FINGER_PX,
      press: () => control.focus(level),
      click: (press) => control.click(press.alt && isResetPress(press) ? pan : level, press),
      wheel: (turn) => (turn.alt ? pan : level).wheel(turn),
      drag(press) {
        if (press.finger > 0 || press.button !== 'left') return undefined
        return drag((motion) => modeOf(motion, latest().freestyle))
      },
      doubleClick(press) {
        if (press.part !== 'cap') return undefined
        setMode('turning')
        return drag(() => 'turning')
      },
      twist() {
        const turn = pan.slide()
        setMode('turning')
        return {
          rotate: (deg) => turn.move(deg / sweepOf(knobStyle).spanDeg),
          end() {
            turn.end()
            setMode(undefined)
          },
        }
      },
    },
    props.disabled,
  )

  function sidewaysKeys(event: KeyboardEvent): boolean {
    return (event.key === 'ArrowLeft' || event.key === 'ArrowRight') && pan.keyDown(event)
  }

  const rotationSlider = { ...control.slider(pan), 'aria-orientation': 'horizontal' } as const
  const position = quantity.scale.toPosition(value)
  return (
    <LinearControl
      kind="ltp"
      of={props}
      control={control}
      held={!!mode}
      style={{ '--gw-cap-half': px(capRadius) }}
    >
      <div class="gw-slot" />
      <Fill position={position} />
      <Carriage position={position}>
        <div class="gw-cap" data-part="cap" data-mode={mode} {...control.slider(level, sidewaysKeys)}>
          <KnobFace
            look={{ ...props, knobStyle, noCenter: props.noCenter ?? true }}
            quantity={rotationQuantity}
            position={unsnapped.position}
            sizePx={capRadius * 2}
            showTicks={props.showCapTicks}
            needle
          />
        </div>
        <div class="gw-ltp-rotation" {...rotationSlider} />
        {props.valueFollow && (
          <div
            class="gw-flag"
            aria-hidden="true"
            data-below={position > 0.8 || undefined}
            style={{ color: color((mode && props.valueHighlightColor) || props.valueColor) }}
          >
            <div>{quantity.format(value)}</div>
            <div>{rotationQuantity.format(rotation)}</div>
          </div>
        )}
      </Carriage>
    </LinearControl>
  )
}
