import type { ComponentChildren, JSX } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { type ButtonBehaviour, stateOnPress, stateOnRelease } from '../../mix/scales/button-behaviours.ts'
import type { GrabProps } from '../gestures/grab-tracker.ts'
import { isShortcut } from '../gestures/keys.ts'
import { useGrabTracker, useLatest } from '../gestures/use-gestures.ts'
import { color } from '../parts/css-values.ts'

/** A button's state, and how presses change it. */
export interface ButtonProps<Value extends boolean | number> extends GrabProps {
  label: string
  behaviour?: ButtonBehaviour
  /** On or off, or the index of one of several `states`. Changes come in the same type. */
  value: Value
  onChange(value: Value): void
  states?: number
  /** The colour when lit. */
  color?: string
  class?: string
  title?: string
  disabled?: boolean
  children?: ComponentChildren
}

interface ActivePress {
  /** The pointer's id or the key's name. */
  readonly inputId: number | string
  readonly before: number
  readonly startMs: number
  readonly release: () => void
}

/** A lit button: momentary, latching, or stepping through several states. */
export function Button<Value extends boolean | number>(props: ButtonProps<Value>): JSX.Element {
  const { behaviour = 'toggle', states = 2, label } = props
  const latest = useLatest(props)
  const press = useRef<ActivePress | undefined>(undefined)
  // Runs before `useGrabTracker`'s clean-up, so that a button unmounted while pressed is reverted before `onRelease`.
  useLayoutEffect(() => () => finish(), [props.disabled])
  const grabTracker = useGrabTracker(props)
  const state = Number(props.value)

  function requestState(next: number): void {
    const { value, onChange } = latest()
    onChange((typeof value === 'boolean' ? next > 0 : next) as Value)
  }

  function begin(inputId: number | string, startMs: number): void {
    if (press.current || props.disabled) return
    press.current = { inputId, before: state, startMs, release: grabTracker.grab() }
    requestState(stateOnPress(behaviour, state, states))
  }

  /** Ends a press. Without `endMs` the press was cancelled, as by a scroll, and its change is reverted. */
  function finish(endMs?: number): void {
    if (!press.current) return
    const { before, startMs, release } = press.current
    press.current = undefined
    const next = endMs === undefined ? before : stateOnRelease(behaviour, before, states, endMs - startMs)
    if (next !== stateOnPress(behaviour, before, states)) requestState(next)
    release()
  }

  function click(event: MouseEvent): void {
    // Assistive technology sends a click with no press and cannot hold, so its click latches wherever a long press
    // would.
    if (behaviour !== 'toggle' && event.detail > 0) return
    begin('click', 0)
    finish(behaviour === 'latching' ? Number.POSITIVE_INFINITY : 0)
  }

  const timed = {
    onPointerDown(event: PointerEvent): void {
      if (event.button !== 0) return
      ;(event.currentTarget as Element).setPointerCapture(event.pointerId)
      begin(event.pointerId, event.timeStamp)
    },
    onPointerUp: (event: PointerEvent) =>
      press.current?.inputId === event.pointerId && finish(event.timeStamp),
    onLostPointerCapture: (event: PointerEvent) => press.current?.inputId === event.pointerId && finish(),
    onKeyDown(event: KeyboardEvent): void {
      if ((event.key !== ' ' && event.key !== 'Enter') || isShortcut(event) || event.defaultPrevented) return
      event.preventDefault()
      event.stopPropagation()
      if (!event.repeat) begin(event.key, event.timeStamp)
    },
    onKeyUp(event: KeyboardEvent): void {
      if (press.current?.inputId !== event.key) return
      event.preventDefault()
      finish(event.timeStamp)
    },
    onBlur: () => typeof press.current?.inputId === 'string' && finish(),
    onContextMenu: (event: Event) => press.current && event.preventDefault(),
  }

  return (
    <button
      type="button"
      class={`gw-widget gw-button ${props.class ?? ''}`}
      aria-label={states > 2 ? `${label}, ${state + 1} of ${states}` : label}
      aria-pressed={states > 2 ? undefined : state > 0}
      title={props.title}
      disabled={props.disabled}
      data-lit={state > 0 || undefined}
      data-disabled={props.disabled || undefined}
      style={{ '--gw-button-lit': color(props.color) }}
      onClick={click}
      {...(behaviour === 'toggle' ? {} : timed)}
    >
      {props.children ?? label}
    </button>
  )
}
