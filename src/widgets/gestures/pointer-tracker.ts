import {
  type Drag,
  type GestureHandlers,
  hitTargetOf,
  modifiersOf,
  motionOf,
  type Press,
  type Twist,
} from './gestures.ts'
import { LatchedDrag } from './latched-drag.ts'

const BUTTONS = ['left', 'middle', 'right'] as const
/** A press that strays less than this is still a click. */
const SLOP_PX = { mouse: 2, other: 5 }
const DOUBLE_CLICK = { withinMs: 400, mousePx: 6, touchPx: 24 }
const LONG_PRESS_MS = 300
const CONTROLS = '[data-gestures], button, input, select, textarea, a, summary'

interface Point {
  readonly clientX: number
  readonly clientY: number
}

interface ActivePointer {
  readonly press: Press
  readonly slopPx: number
  /** The browser may still take over a sideways swipe, to scroll. */
  readonly mayScroll: boolean
  /** The pointer's position at the last reported motion. */
  from: Point
  at: Point
  moving: boolean
  mayClick: boolean
  drag?: Drag | undefined
  longPressTimer?: ReturnType<typeof setTimeout>
}

function distancePx(a: Point, b: Point): number {
  return Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY)
}

function bearingDeg(a: Point, b: Point): number {
  return (Math.atan2(b.clientY - a.clientY, b.clientX - a.clientX) * 180) / Math.PI
}

/** Turns one element's mouse, pen and touch events into gestures. */
export class PointerTracker {
  readonly #element: HTMLElement
  readonly #gestures: () => GestureHandlers
  readonly #pointers = new Map<number, ActivePointer>()
  #twist: { readonly gesture: Twist; readonly pair: readonly [ActivePointer, ActivePointer] } | undefined
  #latch: LatchedDrag | undefined
  #lastClick: { readonly press: Press; readonly timeMs: number } | undefined

  constructor(element: HTMLElement, gestures: () => GestureHandlers, signal: AbortSignal) {
    this.#element = element
    this.#gestures = gestures
    element.addEventListener('pointerdown', (event) => this.#down(event), { signal })
    element.dataset.gestures = ''
    element
      .getRootNode()
      .addEventListener('pointerdown', (event) => this.#adoptSecondFinger(event as PointerEvent), { signal })
    element.addEventListener('pointermove', (event) => this.#move(event), { signal })
    element.addEventListener('pointerup', (event) => this.#up(event), { signal })
    for (const type of ['pointercancel', 'lostpointercapture'] as const) {
      element.addEventListener(type, (event) => this.#endContact(event.pointerId), { signal })
    }
    // Prevents text selection, middle-button scroll or paste, and a change of the focus that a gesture has set.
    for (const type of ['mousedown', 'mouseup'] as const) {
      element.addEventListener(type, (event) => this.#accepts(event) && event.preventDefault(), { signal })
    }
    element.addEventListener('contextmenu', (event) => this.#contextMenu(event), { signal })
    signal.addEventListener('abort', () => {
      this.#latch?.end()
      for (const id of this.#pointers.keys()) this.#endContact(id)
    })
  }

  #accepts(event: MouseEvent): boolean {
    if (event.target instanceof HTMLInputElement) return false
    return event.button < 2 || (event.button === 2 && this.#gestures().usesRightButton === true)
  }

  /** Suppresses the context menu during a press: a long touch, and Ctrl-click on a Mac, would open it. */
  #contextMenu(event: MouseEvent): void {
    if (this.#pointers.size > 0 || (event.button === 2 && this.#accepts(event))) event.preventDefault()
  }

  /**
   * Captures a second finger that lands near the control, as two do not fit on a narrow one. A finger on another
   * control is left alone.
   */
  #adoptSecondFinger(event: PointerEvent): void {
    const [first, second] = this.#pointers.values()
    if (!first?.press.touch || second || event.pointerType !== 'touch' || event.defaultPrevented) return
    if (distancePx(first.at, event) >= (this.#gestures().secondFingerPx ?? 0)) return
    if (event.composedPath().some((node) => node instanceof Element && node.matches(CONTROLS))) return
    event.preventDefault()
    this.#down(event)
  }

  #down(event: PointerEvent): void {
    if (!this.#accepts(event)) return
    const gestures = this.#gestures()
    const touch = event.pointerType === 'touch'
    const press: Press = {
      ...modifiersOf(event),
      ...hitTargetOf(event),
      clientX: event.clientX,
      clientY: event.clientY,
      button: BUTTONS[event.button] ?? 'left',
      touch,
      finger: this.#pointers.size,
    }
    const pointer: ActivePointer = {
      press,
      slopPx: event.pointerType === 'mouse' ? SLOP_PX.mouse : SLOP_PX.other,
      mayScroll:
        touch && press.finger === 0 && getComputedStyle(event.target as Element).touchAction !== 'none',
      from: press,
      at: press,
      moving: false,
      mayClick: true,
      drag: this.#latch?.handOver(),
    }
    const [first] = this.#pointers.values()
    this.#pointers.set(event.pointerId, pointer)
    this.#element.setPointerCapture(event.pointerId)
    gestures.press?.(press)
    const twist = touch && first?.press.touch && !this.#twist && gestures.twist?.(first.press)
    if (twist) {
      this.#twist = { gesture: twist, pair: [first, pointer] }
      for (const finger of this.#twist.pair) this.#ruleOutClick(finger)
    } else if (gestures.longPress) {
      pointer.longPressTimer = setTimeout(() => {
        this.#ruleOutClick(pointer)
        this.#gestures().longPress?.(press)
      }, LONG_PRESS_MS)
    }
  }

  #ruleOutClick(pointer: ActivePointer): void {
    pointer.mayClick = false
    clearTimeout(pointer.longPressTimer)
    this.#lastClick = undefined
  }

  #move(event: PointerEvent): void {
    const pointer = this.#pointers.get(event.pointerId)
    if (!pointer) return
    if (this.#twist?.pair.includes(pointer)) {
      const [a, b] = this.#twist.pair
      const beforeDeg = bearingDeg(a.at, b.at)
      const beforePx = distancePx(a.at, b.at)
      pointer.at = event
      this.#twist.gesture.rotate?.(((bearingDeg(a.at, b.at) - beforeDeg + 540) % 360) - 180)
      if (beforePx > 0) this.#twist.gesture.pinch?.(distancePx(a.at, b.at) / beforePx)
      return
    }
    pointer.at = event
    const motion = motionOf(event, pointer.from)
    if (!pointer.moving) {
      if (distancePx(event, pointer.from) < pointer.slopPx) return
      this.#ruleOutClick(pointer)
      if (pointer.mayScroll && Math.abs(motion.rightPx) > Math.abs(motion.upPx)) return
      pointer.moving = true
      pointer.drag ??= this.#gestures().drag(pointer.press)
    }
    pointer.from = event
    pointer.drag?.move(motion)
  }

  #up(event: PointerEvent): void {
    const pointer = this.#pointers.get(event.pointerId)
    const clicked = pointer?.mayClick && !pointer.drag
    this.#endContact(event.pointerId)
    if (clicked) this.#click(pointer.press, event.timeStamp)
  }

  #click(press: Press, timeMs: number): void {
    const gestures = this.#gestures()
    const last = this.#lastClick
    const plain = press.button === 'left' && !press.alt && !press.ctrl
    const double =
      plain &&
      last !== undefined &&
      timeMs - last.timeMs < DOUBLE_CLICK.withinMs &&
      distancePx(press, last.press) < (press.touch ? DOUBLE_CLICK.touchPx : DOUBLE_CLICK.mousePx)
    this.#lastClick = plain && !double ? { press, timeMs } : undefined
    if (double && gestures.doubleClick) {
      const drag = gestures.doubleClick(press)
      this.#latch = drag && new LatchedDrag(this.#element, press, drag)
    } else {
      gestures.click?.(press)
    }
  }

  #endContact(pointerId: number): void {
    const pointer = this.#pointers.get(pointerId)
    if (!pointer) return
    this.#pointers.delete(pointerId)
    clearTimeout(pointer.longPressTimer)
    if (this.#twist?.pair.includes(pointer)) {
      // The remaining finger starts again from here, so that its movement during the twist does not become a drag.
      for (const finger of this.#twist.pair) {
        finger.from = finger.at
        finger.moving = false
      }
      this.#twist.gesture.end()
      this.#twist = undefined
    }
    pointer.drag?.end()
    this.#gestures().pressEnd?.(pointer.press)
  }
}
