import { useEffect, useState } from 'preact/hooks'
import type { Quantity } from '../../mix/scales/quantity.ts'
import type { Drag, Motion } from '../gestures/gestures.ts'
import { type Control, useControl } from '../gestures/use-control.tsx'
import { useLatest } from '../gestures/use-gestures.ts'
import { useUnsnappedPosition } from '../gestures/use-unsnapped-position.ts'
import { type EditOptions, KNOB_OPTIONS, ValueEditor } from '../gestures/value-editor.ts'
import { elevationAngle } from './angles.ts'
import type { PannerProps, PannerSource } from './use-panner-area.ts'

const KNOB_RANGE_PX = 200
const FOLLOW_WHEEL_MS = 800
/** How far from the finger on a source a second one may land. */
export const SECOND_FINGER_PX = 200

interface SourceBinding {
  readonly quantity: Quantity
  readonly value: number
  onChange(value: number): void
}

/** What a source's view has in both an MDP and a CMDP. */
export interface SourceControl extends Control {
  readonly level: ValueEditor
  readonly levelPosition: number
  readonly elevation: ValueEditor | undefined
  /** The id of the value that was last edited or focused, which the source's tooltip shows. */
  readonly shown: string | undefined
  readonly held: boolean
  /** The source keeps receiving wheel events although rotating has moved it from under the pointer. */
  readonly followsWheel: boolean
  editor(name: string, options: EditOptions, read: () => SourceBinding): ValueEditor
  show(editor: ValueEditor): void
  followWheel(follows: boolean): void
  /** A drag that moves one value by a fraction of its travel for each motion. */
  drag(editor: ValueEditor, fractionOf: (motion: Motion) => number): Drag
  /** Up or to the right raises the value. */
  knobDrag(editor: ValueEditor): Drag
}

export function useSource(
  panner: PannerProps,
  source: PannerSource,
  change: (change: { level?: number; elevationDeg?: number }) => void,
): SourceControl {
  const latest = useLatest({ panner, source, change })
  const [held, setHeld] = useState(false)
  const [shown, setShown] = useState<string>()
  const [wheeled, setWheeled] = useState<symbol>()
  const unsnapped = useUnsnappedPosition(panner.levelQuantity.scale, source.level)
  const control = useControl({
    disabled: panner.disabled,
    onGrab() {
      setHeld(true)
      panner.onGrab?.([source.id])
    },
    onRelease() {
      setHeld(false)
      panner.onRelease?.([source.id])
    },
  })
  useEffect(() => {
    const timer = wheeled && setTimeout(() => setWheeled(undefined), FOLLOW_WHEEL_MS)
    return () => clearTimeout(timer)
  }, [wheeled])

  function editor(name: string, options: EditOptions, read: () => SourceBinding): ValueEditor {
    return new ValueEditor(
      name,
      control.grabTracker,
      () => {
        const reading = read()
        return {
          ...reading,
          label: `${latest().source.label} ${name}`,
          onChange(value) {
            setShown(name)
            reading.onChange(value)
          },
        }
      },
      options,
    )
  }

  function drag(editor: ValueEditor, fractionOf: (motion: Motion) => number): Drag {
    const slide = editor.slide()
    return { move: (motion) => slide.move(fractionOf(motion), motion.fine), end: slide.end }
  }

  const elevation = editor('elevation', KNOB_OPTIONS, () => ({
    quantity: elevationAngle,
    value: latest().source.elevationDeg ?? 0,
    onChange: (elevationDeg) => latest().change({ elevationDeg }),
  }))
  return {
    ...control,
    held,
    shown,
    editor,
    drag,
    level: editor('level', { ...KNOB_OPTIONS, unsnapped }, () => ({
      quantity: latest().panner.levelQuantity,
      value: latest().source.level,
      onChange: (level) => latest().change({ level }),
    })),
    levelPosition: unsnapped.position,
    elevation: panner.editsElevation ? elevation : undefined,
    followsWheel: wheeled !== undefined,
    followWheel: (follows) => setWheeled(follows ? Symbol() : undefined),
    show: (editor) => setShown(editor.id),
    knobDrag: (editor) => drag(editor, ({ rightPx, upPx }) => (rightPx + upPx) / KNOB_RANGE_PX),
  }
}
