import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { FINE_RATIO } from '../gestures/gesture-position.ts'
import { type ControlProps, useControl } from '../gestures/use-control.tsx'
import { useGestures, useLatest } from '../gestures/use-gestures.ts'
import { useUnsnappedPosition } from '../gestures/use-unsnapped-position.ts'
import { KNOB_OPTIONS, ValueEditor } from '../gestures/value-editor.ts'
import { px } from '../parts/css-values.ts'
import { KnobFace, type KnobLook } from './knob-face.tsx'

const RANGE_PX = 200

/** A knob's value and look. Sizes are CSS pixels. */
export interface KnobProps extends ControlProps, KnobLook {
  width?: number
  height?: number
  /** Turns for ever, wrapping from one end of the range to the other. */
  endless?: boolean
  /** Drags and wheels at a tenth of the rate. */
  finePitch?: boolean
  showTicks?: boolean
  showLabel?: boolean
  labelPosition?: 'top' | 'bottom' | 'left' | 'right'
  /** Where the value is printed, if anywhere. */
  valueText?: 'inside' | 'below'
}

/** A rotary control, turned by a drag, the wheel or the keys. */
export function Knob(props: KnobProps): JSX.Element {
  const { quantity, value, width = props.height ?? 50, height = width, valueText } = props
  const pitch = props.finePitch ? FINE_RATIO : 1
  const control = useControl(props)
  const unsnapped = useUnsnappedPosition(quantity.scale, value)
  const editor = new ValueEditor('value', control.grabTracker, useLatest(props), {
    ends: props.endless ? 'wrap' : 'stop',
    wheelFraction: KNOB_OPTIONS.wheelFraction * pitch,
    unsnapped,
  })
  const [held, setHeld] = useState(false)

  useGestures(
    control.root,
    {
      press: () => control.focus(editor),
      click: (press) => control.click(editor, press),
      wheel: (turn) => editor.wheel(turn),
      drag(press) {
        if (press.finger > 0 || press.button !== 'left') return undefined
        const slide = editor.slide()
        setHeld(true)
        return {
          move: ({ upPx, fine, ctrl, alt }) =>
            slide.move((upPx / RANGE_PX) * pitch * (ctrl && alt ? 0.5 : 1), fine),
          end() {
            slide.end()
            setHeld(false)
          },
        }
      },
    },
    props.disabled,
  )

  const sizePx = Math.min(width, height)
  const text = quantity.format(value)
  return (
    <div
      ref={control.root}
      class="gw-widget gw-knob"
      data-label={props.labelPosition ?? 'bottom'}
      data-held={held || undefined}
      data-disabled={props.disabled || undefined}
    >
      <div class="gw-knob-column" style={{ minWidth: px(width), minHeight: px(height) }}>
        <div
          class="gw-knob-dial"
          style={{ width: px(sizePx), height: px(sizePx) }}
          {...control.slider(editor)}
        >
          <KnobFace
            look={props}
            quantity={quantity}
            position={unsnapped.position}
            sizePx={sizePx}
            showTicks={props.showTicks}
            endless={props.endless}
            text={valueText === 'inside' ? text : undefined}
          />
        </div>
        {valueText === 'below' && (
          <div class="gw-knob-value" aria-hidden="true">
            {text}
          </div>
        )}
        {control.entry}
      </div>
      {props.showLabel && (
        <div class="gw-label" aria-hidden="true">
          {quantity.shortLabel ?? props.label}
        </div>
      )}
    </div>
  )
}
