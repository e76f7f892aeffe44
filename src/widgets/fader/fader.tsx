import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { type ControlProps, useControl } from '../gestures/use-control.tsx'
import { useGestures, useLatest } from '../gestures/use-gestures.ts'
import { FADER_OPTIONS, ValueEditor } from '../gestures/value-editor.ts'
import { color } from '../parts/css-values.ts'
import { Carriage, LinearControl, type LinearLook, travelPx } from '../parts/linear-control.tsx'
import { travelDrag } from '../parts/travel-drag.ts'

/** A fader's value and look. */
export interface FaderProps extends ControlProps, LinearLook {
  capColor?: string
  capLineColor?: string
  capLine?: 'lengthwise' | 'crosswise'
}

/** A linear fader with a scale. It fills its container. */
export function Fader(props: FaderProps): JSX.Element {
  const control = useControl(props)
  const level = new ValueEditor('level', control.grabTracker, useLatest(props), FADER_OPTIONS)
  const [held, setHeld] = useState(false)

  useGestures(
    control.root,
    {
      press: () => control.focus(level),
      click: (press) => control.click(level, press),
      wheel: (turn) => level.wheel(turn),
      drag(press) {
        if (press.finger > 0 || press.button !== 'left') return undefined
        setHeld(true)
        return travelDrag(level, travelPx(control), () => setHeld(false))
      },
    },
    props.disabled,
  )

  const style = { '--gw-cap': color(props.capColor), '--gw-cap-line': color(props.capLineColor) }
  return (
    <LinearControl kind="fader" of={props} control={control} held={held} style={style}>
      <div class="gw-slot" />
      <Carriage position={props.quantity.scale.toPosition(props.value)}>
        <div class="gw-cap" data-part="cap" {...control.slider(level)}>
          <div class="gw-fader-cap" data-line={props.capLine ?? 'lengthwise'} />
        </div>
      </Carriage>
    </LinearControl>
  )
}
