import type { AriaAttributes, JSX, RefObject } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { clamp } from '../../mix/scales/scale.ts'
import type { Press } from './gestures.ts'
import type { GrabProps, GrabTracker } from './grab-tracker.ts'
import { isShortcut } from './keys.ts'
import { TypedEntry } from './typed-entry.tsx'
import { useGrabTracker } from './use-gestures.ts'
import { type Binding, isResetPress, type ValueEditor } from './value-editor.ts'

export interface ControlProps extends Binding, GrabProps {
  disabled?: boolean
}

interface SliderAttributes extends AriaAttributes {
  role: 'slider'
  tabIndex: number
  'data-value': string
  onKeyDown(event: KeyboardEvent): void
  onKeyUp(event: KeyboardEvent): void
  onBlur(): void
}

/** The focus, keyboard, ARIA and text-entry support that all value controls share. */
export interface Control {
  readonly root: RefObject<HTMLDivElement | null>
  readonly grabTracker: GrabTracker
  /** The text field while it is open, for the view to render. */
  readonly entry: JSX.Element | undefined
  /**
   * Returns the attributes that make an element this value's slider. `ownKeys` gets each key first, and returns whether
   * it handled it.
   */
  slider(editor: ValueEditor, ownKeys?: (event: KeyboardEvent) => boolean): SliderAttributes
  focus(editor: ValueEditor, focusVisible?: boolean): void
  /** Resets the value on Ctrl-click or middle-click, and opens the text field on Alt-click. */
  click(editor: ValueEditor, press: Press): void
  openEntry(editor: ValueEditor): void
}

export function useControl(props: GrabProps & { disabled?: boolean }): Control {
  const root = useRef<HTMLDivElement>(null)
  const grabTracker = useGrabTracker(props)
  const [typing, setTyping] = useState<ValueEditor>()
  if (typing && props.disabled) setTyping(undefined)

  function focus(editor: ValueEditor, focusVisible = false): void {
    const options = { preventScroll: !focusVisible, focusVisible }
    root.current?.querySelector<HTMLElement>(`[data-value="${editor.id}"]`)?.focus(options)
  }

  function keyDown(editor: ValueEditor, event: KeyboardEvent): boolean {
    if (event.key !== 'Enter') return editor.keyDown(event)
    setTyping(editor)
    return true
  }

  return {
    root,
    grabTracker,
    focus,
    openEntry: setTyping,
    entry: typing && (
      <TypedEntry
        key={typing.id}
        editor={typing}
        onClose={(byKey) => {
          setTyping(undefined)
          if (byKey) focus(typing, true)
        }}
      />
    ),
    click(editor, press) {
      if (isResetPress(press)) editor.reset()
      else if (press.alt) setTyping(editor)
    },
    slider(editor, ownKeys) {
      const { label, quantity, value } = editor.binding
      const { min, max } = quantity.scale
      return {
        role: 'slider',
        tabIndex: props.disabled ? -1 : 0,
        'data-value': editor.id,
        'aria-label': label,
        'aria-orientation': 'vertical',
        'aria-valuemin': min,
        'aria-valuemax': max,
        'aria-valuenow': Number(clamp(value, min, max).toFixed(6)),
        'aria-valuetext': quantity.format(value),
        'aria-disabled': props.disabled || undefined,
        onKeyDown(event) {
          if (props.disabled || isShortcut(event)) return
          if (!ownKeys?.(event) && !keyDown(editor, event)) return
          event.preventDefault()
          event.stopPropagation()
        },
        onKeyUp: (event) => event.key === 'Shift' || editor.keyUp(),
        onBlur: () => editor.keyUp(),
      }
    },
  }
}
