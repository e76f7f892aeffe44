export interface Modifiers {
  /** Shift, which asks for fine adjustment. */
  readonly fine: boolean
  readonly alt: boolean
  /** Ctrl or Cmd. */
  readonly ctrl: boolean
}

/** The part of a control that an event hit: the nearest element's `data-part` and `data-index`. */
export interface HitTarget {
  readonly part: string | undefined
  readonly index: number
}

export interface Press extends Modifiers, HitTarget {
  readonly clientX: number
  readonly clientY: number
  readonly button: 'left' | 'middle' | 'right'
  readonly touch: boolean
  /** How many fingers were on this control already. */
  readonly finger: number
}

export interface Motion extends Modifiers {
  readonly clientX: number
  readonly clientY: number
  /** Since the last motion. */
  readonly rightPx: number
  readonly upPx: number
}

export interface Drag {
  move(motion: Motion): void
  /** Always called: on release, cancel, disabling and unmount. */
  end(): void
}

export interface Twist {
  rotate?(clockwiseDeg: number): void
  /** `ratio` is the distance between the fingers over their previous distance. */
  pinch?(ratio: number): void
  end(): void
}

export interface WheelInput extends Modifiers, HitTarget {
  /** Upward is positive; a trackpad gives fractions. */
  readonly notches: number
}

/** A control's handlers for pointer and wheel gestures. */
export interface GestureHandlers {
  /** Without it, the right button is left to the page's context menu. */
  readonly usesRightButton?: boolean
  /** A second finger that lands within this distance of the first, and not on another control, joins the gesture. */
  readonly secondFingerPx?: number
  press?(press: Press): void
  /** A press has begun to move. */
  drag(press: Press): Drag | undefined
  /** A press has stayed still for a moment. It may yet become a drag, but no longer a click. */
  longPress?(press: Press): void
  /** A press is over, however it ended. */
  pressEnd?(press: Press): void
  click?(press: Press): void
  /**
   * Called instead of the second `click`. If it returns a drag, that follows the pointer with no button down until the
   * next press.
   */
  doubleClick?(press: Press): Drag | undefined
  /** A second finger has landed beside `first`. Drags are suspended until one of the two lifts. */
  twist?(first: Press): Twist | undefined
  /** Returns whether the event was handled. */
  wheel?(rotate: WheelInput): boolean
}

export function modifiersOf(event: MouseEvent): Modifiers {
  return { fine: event.shiftKey, alt: event.altKey, ctrl: event.ctrlKey || event.metaKey }
}

export function hitTargetOf(event: Event): HitTarget {
  const data = (event.target as Element).closest<HTMLElement>('[data-part]')?.dataset
  return { part: data?.part, index: Number(data?.index ?? 0) }
}

export function motionOf(event: PointerEvent, from: Pick<Motion, 'clientX' | 'clientY'>): Motion {
  const { clientX, clientY } = event
  return {
    ...modifiersOf(event),
    clientX,
    clientY,
    rightPx: clientX - from.clientX,
    upPx: from.clientY - clientY,
  }
}
