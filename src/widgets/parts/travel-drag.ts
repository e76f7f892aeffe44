import type { Drag } from '../gestures/gestures.ts'
import type { ValueEditor } from '../gestures/value-editor.ts'

/** A drag that keeps a cap under the pointer along a vertical travel. */
export function travelDrag(editor: ValueEditor, lengthPx: number, onEnd: () => void): Drag {
  const slide = editor.slide()
  return {
    move: ({ upPx, fine }) => slide.move(upPx / lengthPx, fine),
    end() {
      slide.end()
      onEnd()
    },
  }
}
