import type { JSX } from 'preact'
import { type ControlProps, useControl } from '../gestures/use-control.tsx'
import { useLatest } from '../gestures/use-gestures.ts'
import { FADER_OPTIONS, ValueEditor } from '../gestures/value-editor.ts'

/** Shows a value's text. A click or Enter types a new one; Ctrl-click or middle-click resets. */
export function Readout(props: ControlProps): JSX.Element {
  const control = useControl(props)
  const editor = new ValueEditor('value', control.grabTracker, useLatest(props), FADER_OPTIONS)
  const text = props.quantity.format(props.value)
  return (
    <div ref={control.root} class="gw-widget gw-readout" data-disabled={props.disabled || undefined}>
      <button
        type="button"
        data-value={editor.id}
        aria-label={`${props.label}: ${text}`}
        disabled={props.disabled}
        tabIndex={control.entry ? -1 : 0}
        onClick={(event) => (event.ctrlKey || event.metaKey ? editor.reset() : control.openEntry(editor))}
        onMouseDown={(event) => event.button === 1 && event.preventDefault()}
        onAuxClick={(event) => event.button === 1 && !props.disabled && editor.reset()}
      >
        {text}
      </button>
      {control.entry}
    </div>
  )
}
